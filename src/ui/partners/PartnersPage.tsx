import { Link } from 'wouter';
import { LEVEL_LABELS } from '../../access/levels.js';
import type { Page as List } from '../../db/paging.js';
import type { Partner } from '../../exchange/partners.js';
import { useGet } from '../api.js';
import { Badge, Empty, LinkButton, Page } from '../components/basics.js';
import { Loaded } from '../components/Loaded.js';
import { Table } from '../components/Table.js';
import { useMay } from '../session/context.js';
import type { Label } from '../words.js';

export function standingOf({ disabled, url, hasRemoteToken }: Partner): Label {
  if (disabled) return ['Stillgelegt', 'neutral'];
  if (!url) return ['Nur Empfang', 'info'];
  return hasRemoteToken ? ['Eingerichtet', 'success'] : ['Token des Partners fehlt', 'warning'];
}

export function PartnersPage() {
  const isAdmin = useMay('admin');
  return (
    <Page title="Partner" actions={isAdmin && <LinkButton href="/partner/_neu">Neuer Partner</LinkButton>}>
      <Loaded query={useGet<List<Partner>>('/partners')}>
        {({ items }) =>
          items.length === 0 ? (
            <Empty>
              Noch ist kein Partner eingetragen.{' '}
              {isAdmin ? 'Beginnen Sie mit „Neuer Partner“.' : 'Das erledigt die Administration.'}
            </Empty>
          ) : (
            <Table
              caption="Partner"
              items={items}
              columns={[
                ['Name', ({ id, name }) => <Link href={`/partner/${id}`}>{name}</Link>],
                ['Ebene', ({ level }) => LEVEL_LABELS[level]],
                ['Adresse', ({ url }) => url ?? '–'],
                ['Zustand', (partner) => <Badge label={standingOf(partner)} />],
              ]}
            />
          )
        }
      </Loaded>
    </Page>
  );
}
