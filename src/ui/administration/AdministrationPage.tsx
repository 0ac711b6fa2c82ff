import { useState } from 'react';
import { LEVEL_LABELS } from '../../access/levels.js';
import type { Settings } from '../../access/settings.js';
import { call, useAction, useGet } from '../api.js';
import { Alert, Button, Failure, LinkButton, Page, Section } from '../components/basics.js';
import { Checkbox, Form, Select, TextInput } from '../components/inputs.js';
import { Loaded } from '../components/Loaded.js';
import { optionsFrom } from '../words.js';
import { Users } from './Users.js';

function SettingsForm({ stored }: { stored: Settings }) {
  const [changes, setChanges] = useState<Partial<Settings>>({});
  const { name, level, secondPerson, patienceMinutes } = { ...stored, ...changes };
  const saving = useAction(
    () => call('PATCH', '/settings', changes),
    () => setChanges({}),
  );
  const set = (more: Partial<Settings>) => {
    saving.reset();
    setChanges({ ...changes, ...more });
  };
  return (
    <Form narrow onSubmit={saving.mutate}>
      <TextInput
        label="Name der Behörde"
        hint="Partner sehen ihn als Absender."
        required
        value={name}
        onChange={(value) => set({ name: value })}
      />
      <Select
        label="Ebene"
        options={optionsFrom(LEVEL_LABELS)}
        value={level}
        onChange={(value) => set({ level: value })}
      />
      <TextInput
        label="Wartezeit bei stummem Partner (Minuten)"
        hint="So lange wiederholt der Knoten eine Zustellung von selbst. Danach gilt sie als gescheitert."
        type="number"
        min={1}
        required
        value={String(patienceMinutes || '')}
        onChange={(value) => set({ patienceMinutes: Number(value) })}
      />
      <Checkbox
        label="Vier-Augen-Prinzip"
        hint="Wer einen Entwurf erstellt hat, kann ihn nicht selbst freigeben."
        checked={secondPerson}
        onChange={(on) => set({ secondPerson: on })}
      />
      <Failure error={saving.error} title="Nicht gespeichert" />
      {saving.isSuccess && <Alert tone="success" title="Gespeichert" />}
      <div className="row">
        <Button type="submit" weight="primary" busy={saving.isPending}>
          Speichern
        </Button>
      </div>
    </Form>
  );
}

export function AdministrationPage() {
  return (
    <Page
      title="Verwaltung"
      actions={
        <>
          <LinkButton href="/verwaltung/codelisten">Codelisten</LinkButton>
          <LinkButton href="/verwaltung/protokoll">Protokoll</LinkButton>
        </>
      }
    >
      <Section title="Konten">
        <Users />
      </Section>
      <Section title="Dieser Knoten">
        <Loaded query={useGet<Settings>('/settings')}>{(stored) => <SettingsForm stored={stored} />}</Loaded>
      </Section>
    </Page>
  );
}
