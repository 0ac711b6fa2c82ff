import { useState } from 'react';
import { call, useAction } from '../api.js';
import { Button, Failure } from '../components/basics.js';
import { Form, TextInput } from '../components/inputs.js';

export function SignInForm({ knownName = '' }: { knownName?: string }) {
  const [name, setName] = useState(knownName);
  const [password, setPassword] = useState('');
  const signIn = useAction(() => call('POST', '/session', { name, password }));
  return (
    <Form onSubmit={signIn.mutate}>
      <TextInput label="Benutzername" autoComplete="username" required value={name} onChange={setName} />
      <TextInput
        label="Passwort"
        type="password"
        autoComplete="current-password"
        required
        value={password}
        onChange={setPassword}
      />
      <Failure error={signIn.error} title="Die Anmeldung ist fehlgeschlagen" />
      <div className="row">
        <Button type="submit" weight="primary" busy={signIn.isPending}>
          Anmelden
        </Button>
      </div>
    </Form>
  );
}
