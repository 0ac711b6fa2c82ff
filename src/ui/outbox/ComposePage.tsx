import { useState } from 'react';
import { Link, useLocation } from 'wouter';
import { LEVEL_LABELS } from '../../access/levels.js';
import type { Page as List } from '../../db/paging.js';
import type { Partner } from '../../exchange/partners.js';
import { labelOfPath } from '../../exchange/withheld-fields.js';
import type { Drafts } from '../../http/api/outbox.js';
import { call, useAction, useGet } from '../api.js';
import { Button, Empty, Failure, Page, Section } from '../components/basics.js';
import { FieldPicker } from '../components/FieldPicker.js';
import { Checkbox } from '../components/inputs.js';
import { Loaded } from '../components/Loaded.js';
import { toggled } from '../navigation.js';
import { select, useSelection } from '../records/selection.js';
import { records } from '../words.js';
import { pageFor } from './drafts.js';

function hintFor({ level, withheld, url }: Partner): string {
  const never = withheld.length > 0 ? `; erhält nie: ${withheld.map(labelOfPath).join(', ')}` : '';
  return `(${LEVEL_LABELS[level]}${url ? never : '; keine Adresse eingetragen'})`;
}

export function ComposePage() {
  const [, navigate] = useLocation();
  const selection = useSelection();
  const [partners, setPartners] = useState(new Set<string>());
  const [omit, setOmit] = useState(new Set<string>());
  const query = useGet<List<Partner>>('/partners');
  const create = useAction(
    () =>
      call<Drafts>('POST', '/outbox', {
        type: '0101',
        partners: [...partners],
        records: [...selection],
        omit: [...omit],
      }),
    (drafts) => {
      navigate(pageFor(drafts));
      select(new Set());
    },
  );
  return (
    <Page title="Senden vorbereiten" back={['/bestand', 'Auswahl im Bestand ändern']}>
      {selection.size === 0 ? (
        <Empty>
          Wählen Sie zuerst im <Link href="/bestand">Bestand</Link> Datensätze aus.
        </Empty>
      ) : (
        <>
          <p>
            Sie haben <strong>{records(selection.size)}</strong> ausgewählt. Jeder Partner erhält einen
            eigenen Entwurf; gesendet wird erst nach dessen Freigabe.
          </p>
          <Section title="An wen?">
            <Loaded query={query}>
              {({ items }) => {
                const active = items.filter(({ disabled }) => !disabled);
                if (active.length === 0)
                  return (
                    <Empty>
                      Es gibt noch keinen Partner. Die Administration legt ihn unter{' '}
                      <Link href="/partner">Partner</Link> an.
                    </Empty>
                  );
                return active.map((partner) => (
                  <Checkbox
                    key={partner.id}
                    label={partner.name}
                    hint={hintFor(partner)}
                    disabled={!partner.url}
                    checked={partners.has(partner.id)}
                    onChange={(on) => setPartners(toggled(partners, [partner.id], on))}
                  />
                ));
              }}
            </Loaded>
          </Section>
          <Section title="Angaben zurückhalten (optional)">
            <p className="note">
              Was Sie hier ankreuzen, erhalten die Partner nicht, auch nicht später mit „Änderungen senden“.
              Pflichtangaben des Standards werden immer gesendet.
            </p>
            <FieldPicker picked={omit} onChange={setOmit} />
          </Section>
          <div className="action-bar">
            <Failure error={create.error} title="Es wurde kein Entwurf erstellt" />
            <strong role="status">
              {partners.size === 0 ? 'Noch kein Partner gewählt' : `${partners.size} Partner gewählt`}
            </strong>
            <Button
              weight="primary"
              disabled={partners.size === 0}
              busy={create.isPending}
              onClick={() => create.mutate()}
            >
              {partners.size > 1 ? 'Entwürfe erstellen' : 'Entwurf erstellen'}
            </Button>
          </div>
        </>
      )}
    </Page>
  );
}
