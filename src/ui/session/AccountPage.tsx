import { useState } from 'react';
import { ROLE_LABELS } from '../../access/roles.js';
import { call, useAction } from '../api.js';
import { Alert, Button, Facts, Failure, Page, Section } from '../components/basics.js';
import { Form, TextInput } from '../components/inputs.js';
import { useSession } from './context.js';
import { useNewPassword } from './NewPassword.js';

export function AccountPage() {
  const { name, role } = useSession();
  const [current, setCurrent] = useState('');
  const { fields, password } = useNewPassword('Neues Passwort');
  const change = useAction(async () => {
    await call('PUT', '/session/password', { current, password: password() });
    await call('POST', '/session', { name, password: password() });
  });
  return (
    <Page title="Mein Konto">
      <Facts
        items={[
          ['Benutzername', name],
          ['Rolle', ROLE_LABELS[role]],
        ]}
      />
      <Section title="Passwort ändern">
        <Form narrow onSubmit={change.mutate}>
          <TextInput
            label="Bisheriges Passwort"
            type="password"
            autoComplete="current-password"
            required
            value={current}
            onChange={setCurrent}
          />
          {fields}
          <Failure error={change.error} />
          {change.isSuccess && (
            <Alert tone="success" title="Das Passwort ist geändert. Alle anderen Anmeldungen sind beendet." />
          )}
          <div className="row">
            <Button type="submit" weight="primary" busy={change.isPending}>
              Passwort ändern
            </Button>
          </div>
        </Form>
      </Section>
    </Page>
  );
}
