import { Link } from 'wouter';
import type { InboxItem } from '../../exchange/inbox/views.js';
import { Badge, Page, Time } from '../components/basics.js';
import { MessageList } from '../components/MessageList.js';
import { INBOX_LABELS, messageName, records } from '../words.js';

export function InboxPage() {
  return (
    <Page title="Eingang">
      <MessageList<InboxItem>
        path="/inbox"
        labels={INBOX_LABELS}
        problemOf={({ reason }) => reason}
        empty="Noch hat kein Partner etwas gesendet. Neue Nachrichten erscheinen hier von selbst."
        columns={[
          ['Nr.', ({ id }) => id],
          [
            'Nachricht',
            ({ id, type, partnerName }) => (
              <Link href={`/eingang/${id}`}>
                {messageName(type)} von {partnerName}
              </Link>
            ),
          ],
          ['Umfang', ({ recordCount }) => recordCount > 0 && records(recordCount)],
          ['Eingegangen', ({ receivedAt }) => <Time at={receivedAt} />],
          ['Zustand', ({ state }) => <Badge label={INBOX_LABELS[state]} />],
        ]}
      />
    </Page>
  );
}
