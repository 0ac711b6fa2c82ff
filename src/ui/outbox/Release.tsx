/** The last step before anything leaves. */
import { useState } from 'react';
import type { Page } from '../../db/paging.js';
import type { OutboxMessage, OutboxRecord } from '../../exchange/outbox/views.js';
import { counted } from '../../standard/text.js';
import { call, useAction, useGet } from '../api.js';
import { Alert, Button, Facts, Failure, Messages } from '../components/basics.js';
import { Dialog } from '../components/Dialog.js';
import { Checkbox } from '../components/inputs.js';
import { routeText } from '../routes/words.js';
import { outgoingContent } from '../words.js';
import { Body } from './Body.js';

const NAMES_SHOWN = 5;

function FirstNames({ message: { id, recordCount } }: { message: OutboxMessage }) {
  const names =
    useGet<Page<OutboxRecord>>(`/outbox/${id}/records?limit=${NAMES_SHOWN}`).data?.items.map(
      ({ name }) => name,
    ) ?? [];
  const rest = recordCount - NAMES_SHOWN;
  return (
    <div className="note">
      {names.join('; ')}
      {names.length > 0 && rest > 0 && ` und ${counted(rest, 'weiterer', 'weitere')}`}
    </div>
  );
}

function ReleaseDialog({ message, onClose }: { message: OutboxMessage; onClose: () => void }) {
  const { id, state, type, sha256, review, partnerName, nextRoute, withheld, warnings } = message;
  const [checked, setChecked] = useState(false);
  const release = useAction(
    () =>
      state === 'draft'
        ? call('POST', `/outbox/${id}/confirm`, { sha256, review })
        : call('POST', `/outbox/${id}/retry`, { review }),
    onClose,
  );
  // Not a form: Enter sends nothing unless the focus is on the button, which the tick must first enable.
  const footer = (
    <>
      <Button onClick={onClose}>Abbrechen</Button>
      <Button
        weight="primary"
        disabled={!checked || release.isError}
        busy={release.isPending}
        onClick={() => release.mutate()}
      >
        {nextRoute?.transport === 'file' ? 'Für den Datenträger freigeben' : 'Jetzt senden'}
      </Button>
    </>
  );
  return (
    <Dialog title={`An ${partnerName} senden?`} onClose={onClose} footer={footer}>
      <Facts
        items={[
          [
            'Empfänger',
            <strong key="name" className="recipient">
              {partnerName}
            </strong>,
          ],
          ['Weg', routeText(nextRoute)],
          [
            'Inhalt',
            <>
              <strong>{outgoingContent(message)}</strong>
              {message.recordCount > 0 && <FirstNames message={message} />}
            </>,
          ],
          [
            'Zurückgehalten',
            type === '0101' &&
              (withheld
                .filter((field) => field.records > 0)
                .map(({ label }) => label)
                .join(', ') ||
                'nichts'),
          ],
        ]}
      />
      <Body head={message.head} />
      {warnings.length > 0 && (
        <Alert tone="warning" title="Bitte beachten">
          <Messages items={warnings} />
        </Alert>
      )}
      <Checkbox
        label="Ich habe Empfänger und Inhalt geprüft."
        hint="Eine gesendete Nachricht lässt sich nicht zurückholen."
        checked={checked}
        onChange={setChecked}
      />
      <Failure error={release.error} title="Nicht freigegeben" />
    </Dialog>
  );
}

/** The dialog keeps the message as it was when opened, so that what is confirmed is what was read. */
export function Release({ message, label }: { message: OutboxMessage; label?: string }) {
  const [shown, setShown] = useState<OutboxMessage>();
  return (
    <>
      <Button
        weight={message.state === 'sent' ? 'secondary' : 'primary'}
        disabled={message.obstacles.length > 0}
        onClick={() => setShown(message)}
      >
        {label ?? (message.state === 'draft' ? 'Freigeben' : 'Erneut senden')}
      </Button>
      {shown && <ReleaseDialog message={shown} onClose={() => setShown(undefined)} />}
    </>
  );
}
