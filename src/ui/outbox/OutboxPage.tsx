import { Link } from 'wouter';
import type { OutboxItem } from '../../exchange/outbox/views.js';
import { Badge, Page, Time } from '../components/basics.js';
import { MessageList } from '../components/MessageList.js';
import { messageName, OUTBOX_LABELS, records } from '../words.js';

export function OutboxPage() {
  return (
    <Page title="Ausgang">
      <MessageList<OutboxItem>
        path="/outbox"
        labels={OUTBOX_LABELS}
        problemOf={({ problem }) => problem}
        empty={
          <>
            Noch wurde nichts gesendet. Wählen Sie im <Link href="/bestand">Bestand</Link> Datensätze aus, um
            zu beginnen.
          </>
        }
        columns={[
          ['Nr.', ({ id }) => id],
          [
            'Nachricht',
            ({ id, type, partnerName }) => (
              <Link href={`/ausgang/${id}`}>
                {messageName(type)} an {partnerName}
              </Link>
            ),
          ],
          ['Umfang', ({ recordCount }) => records(recordCount)],
          [
            'Erstellt',
            ({ createdAt, createdBy }) => (
              <>
                <Time at={createdAt} />
                <div className="note">{createdBy}</div>
              </>
            ),
          ],
          ['Zustand', ({ state }) => <Badge label={OUTBOX_LABELS[state]} />],
        ]}
      />
    </Page>
  );
}
