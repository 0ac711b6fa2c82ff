import { useState } from 'react';
import { LEVEL_LABELS } from '../../access/levels.js';
import type { Partner } from '../../exchange/partners.js';
import { labelOfPath } from '../../exchange/withheld-fields.js';
import { call, useGet } from '../api.js';
import { Badge, Facts, LinkButton, Page, Section } from '../components/basics.js';
import { AskFirst } from '../components/Dialog.js';
import { Loaded } from '../components/Loaded.js';
import { useMay } from '../session/context.js';
import { ConnectionTest } from './ConnectionTest.js';
import { Holdings } from './Holdings.js';
import { NewToken } from './NewToken.js';
import { standingOf } from './PartnersPage.js';

export function PartnerPage({ params }: { params: { id: string } }) {
  const [token, setToken] = useState<string>();
  const path = `/partners/${encodeURIComponent(params.id)}`;
  const isAdmin = useMay('admin');
  const actions = isAdmin && (
    <>
      <AskFirst
        label="Token erneuern"
        question="Ein neues Token ausstellen?"
        act={() => call<{ token: string }>('POST', `${path}/token`)}
        done={(issued) => setToken(issued.token)}
      >
        <p>
          Das bisherige Token gilt dann sofort nicht mehr. Der Partner kann erst wieder senden, wenn er das
          neue eingetragen hat.
        </p>
      </AskFirst>
      <LinkButton href={`/partner/${params.id}/bearbeiten`}>Bearbeiten</LinkButton>
    </>
  );
  return (
    <Loaded query={useGet<Partner>(path)}>
      {(partner) => (
        <Page
          title={partner.name}
          back={['/partner', 'Partner']}
          badges={<Badge label={standingOf(partner)} />}
          actions={actions}
        >
          {token && <NewToken token={token} />}
          <Facts
            items={[
              ['Kennung', partner.id],
              ['Ebene', LEVEL_LABELS[partner.level]],
              ['Adresse', partner.url ?? 'keine; der Partner kann nur an uns senden'],
              ['Immer zurückgehalten', partner.withheld.map(labelOfPath).join(', ') || 'nichts'],
            ]}
          />
          {isAdmin && partner.url && !partner.disabled && <ConnectionTest partner={partner.id} />}
          <Section title="Was dieser Partner von uns hat">
            <Holdings partner={partner.id} />
          </Section>
        </Page>
      )}
    </Loaded>
  );
}
