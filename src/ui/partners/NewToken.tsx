import { MESSAGE_PATH } from '../../exchange/partner-address.js';
import { Alert, Facts } from '../components/basics.js';

export function NewToken({ token }: { token: string }) {
  return (
    <Alert tone="success" title="Geben Sie dem Partner diese Zugangsdaten auf sicherem Weg">
      <Facts
        items={[
          ['Unsere Adresse', location.origin + MESSAGE_PATH],
          ['Token', <code key="token">{token}</code>],
        ]}
      />
      <p>Das Token wird nur jetzt angezeigt. Der Partner trägt es bei sich als „Token des Partners“ ein.</p>
    </Alert>
  );
}
