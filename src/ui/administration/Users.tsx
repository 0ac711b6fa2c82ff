import { useState } from 'react';
import { ROLE_LABELS, type Role } from '../../access/roles.js';
import type { User } from '../../access/users.js';
import type { Page } from '../../db/paging.js';
import { call, useAction, useGet } from '../api.js';
import { Badge, Button, Failure } from '../components/basics.js';
import { Dialog } from '../components/Dialog.js';
import { Checkbox, Form, Select, TextInput } from '../components/inputs.js';
import { Loaded } from '../components/Loaded.js';
import { Table } from '../components/Table.js';
import { optionsFrom } from '../words.js';

function UserDialog({ user, onClose }: { user: User | undefined; onClose: () => void }) {
  const [name, setName] = useState('');
  const [role, setRole] = useState<Role>(user?.role ?? 'viewer');
  const [password, setPassword] = useState('');
  const [disabled, setDisabled] = useState(user?.disabled ?? false);
  const saving = useAction(
    () =>
      user
        ? call('PATCH', `/users/${encodeURIComponent(user.name)}`, {
            role,
            disabled,
            password: password || undefined,
          })
        : call('POST', '/users', { name, role, password }),
    onClose,
  );
  return (
    <Dialog title={user ? `Konto ${user.name}` : 'Neues Konto'} onClose={onClose}>
      <Form onSubmit={saving.mutate}>
        {!user && (
          <TextInput label="Benutzername" autoComplete="off" required value={name} onChange={setName} />
        )}
        <Select
          label="Rolle"
          hint="Jede Rolle schließt die vorigen ein. „Bearbeiten“ darf ändern, übernehmen und entwerfen, „Freigeben“ auch senden."
          options={optionsFrom(ROLE_LABELS)}
          value={role}
          onChange={setRole}
        />
        <TextInput
          label={user ? 'Neues Passwort' : 'Passwort'}
          hint="Mindestens 8 Zeichen."
          type="password"
          autoComplete="new-password"
          optional={Boolean(user)}
          required={!user}
          value={password}
          onChange={setPassword}
        />
        {user && <Checkbox label="Gesperrt" checked={disabled} onChange={setDisabled} />}
        <Failure error={saving.error} title="Nicht gespeichert" />
        <div className="row">
          <Button onClick={onClose}>Abbrechen</Button>
          <Button type="submit" weight="primary" busy={saving.isPending}>
            Speichern
          </Button>
        </div>
      </Form>
    </Dialog>
  );
}

export function Users() {
  const [editing, setEditing] = useState<{ user?: User }>();
  return (
    <Loaded query={useGet<Page<User>>('/users')}>
      {({ items }) => (
        <>
          <Table
            caption="Konten"
            items={items}
            columns={[
              [
                'Benutzername',
                ({ name, disabled }) => (
                  <>
                    {name} {disabled && <Badge label={['Gesperrt', 'danger']} />}
                  </>
                ),
              ],
              ['Rolle', ({ role }) => ROLE_LABELS[role]],
              [
                'Aktion',
                (user) => (
                  <Button small aria-label={`${user.name} ändern`} onClick={() => setEditing({ user })}>
                    Ändern
                  </Button>
                ),
              ],
            ]}
          />
          <div className="row">
            <Button onClick={() => setEditing({})}>Neues Konto</Button>
          </div>
          {editing && <UserDialog user={editing.user} onClose={() => setEditing(undefined)} />}
        </>
      )}
    </Loaded>
  );
}
