import type { InboxEntry } from '../../exchange/inbox/views.js';
import type { ComplexType } from '../../standard/model/describe.js';
import { messageTypes, Nachrichtenkopf, type Message } from '../../standard/model/nachrichten.js';
import { call, useAction, useGet } from '../api.js';
import { Findings } from '../components/Findings.js';
import { Technical } from '../components/Technical.js';
import { Alert, Badge, Button, Failure, Page, Section, Time } from '../components/basics.js';
import { Loaded } from '../components/Loaded.js';
import { XmlView } from '../components/XmlView.js';
import { Sheet } from '../records/Sheet.js';
import { AnswerLink } from '../requests/AnswerLink.js';
import { IncomingRequest } from '../requests/IncomingRequest.js';
import { TRANSPORT_LABELS } from '../routes/words.js';
import { useMay } from '../session/context.js';
import { INBOX_LABELS, messageName } from '../words.js';
import { Provenance } from './Provenance.js';
import { Review } from './Review.js';

const STRAY_RECEIPT =
  'Diese Quittung passt zu keiner unserer Nachrichten an den Partner oder widerspricht einer früheren. Bitte klären Sie das mit ihm.';

/** A message with nothing to take over: it is read, and then marked as dealt with. */
function Note({ entry: { id, state }, head }: { entry: InboxEntry; head: Message }) {
  const close = useAction(() => call('POST', `/inbox/${id}/reject`));
  const type: ComplexType = messageTypes[head.type];
  const open = useMay('editor') && state === 'open';
  return (
    <Section title="Inhalt">
      {state !== 'matched' && (
        <p>{head.type === '0101' ? 'Die Nachricht enthält keine Datensätze.' : STRAY_RECEIPT}</p>
      )}
      <Sheet value={head} type={{ ...type, fields: type.fields.slice(Nachrichtenkopf.fields.length) }} />
      <Failure error={close.error} />
      {open && (
        <div className="row">
          <Button weight="primary" busy={close.isPending} onClick={() => close.mutate()}>
            Als erledigt markieren
          </Button>
        </div>
      )}
    </Section>
  );
}

export function InboxEntryPage({ params }: { params: { id: string } }) {
  const query = useGet<InboxEntry>(`/inbox/${encodeURIComponent(params.id)}`);
  return (
    <Loaded query={query}>
      {(entry) => (
        <Page
          title={`${messageName(entry.type)} von ${entry.partnerName}`}
          back={['/eingang', 'Eingang']}
          badges={
            <>
              <Badge label={INBOX_LABELS[entry.state]} />
              <span className="note">
                Eingang {entry.id} vom <Time at={entry.receivedAt} /> Uhr
                {entry.transport !== 'http' &&
                  `, per ${TRANSPORT_LABELS[entry.transport]}${entry.signer ? ', signiert' : ''}`}
              </span>
            </>
          }
        >
          {entry.state === 'refused' ? (
            <Alert
              tone="danger"
              title={`Die Nachricht wurde abgewiesen.${entry.transport === 'http' ? ' Der Partner hat den Grund erfahren.' : ''}`}
            >
              <Findings items={entry.findings} />
            </Alert>
          ) : (
            entry.findings.length > 0 && (
              <Alert tone="info" title="Hinweise zur Nachricht">
                <Findings items={entry.findings} />
              </Alert>
            )
          )}
          <Provenance entry={entry} />
          {entry.head?.type === '0101' && <AnswerLink entry={entry} />}
          {entry.recordCount > 0
            ? query.isFetchedAfterMount && <Review entry={entry} />
            : entry.head &&
              (entry.head.type === '0103' ? (
                <IncomingRequest entry={entry} request={entry.head} />
              ) : (
                <Note entry={entry} head={entry.head} />
              ))}
          <Technical
            items={[
              ['Absender laut Nachricht', entry.head?.sender],
              ['Erstellt', entry.head && <Time at={entry.head.erstellungsZeitpunkt} />],
              ['Nachrichten-ID', entry.messageId],
              ['Signiert mit', entry.signer],
            ]}
          >
            {entry.hasXml && <XmlView path={`/inbox/${entry.id}/xml`} />}
          </Technical>
        </Page>
      )}
    </Loaded>
  );
}
