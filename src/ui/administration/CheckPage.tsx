import type { Checked } from '../../http/api/administration.js';
import { useAction } from '../api.js';
import { Alert, Facts, Failure, Section } from '../components/basics.js';
import { FileDrop } from '../components/FileDrop.js';
import { Findings } from '../components/Findings.js';
import { ProgressBar } from '../components/ProgressBar.js';
import { upload } from '../transfer.js';
import { messageName, records } from '../words.js';
import { AdminPage } from './AdminPage.js';

function Verdict({
  name,
  result: { valid, type, sender, records: count, findings },
}: {
  name: string;
  result: Checked;
}) {
  const part = (severity: string, title: string) => {
    const items = findings.filter((finding) => finding.severity === severity);
    return (
      items.length > 0 && (
        <Section title={title}>
          <Findings items={items} />
        </Section>
      )
    );
  };
  return (
    <>
      <Alert
        tone={valid ? 'success' : 'danger'}
        title={`„${name}“ ist ${valid ? 'gültig' : 'nicht gültig'}`}
      />
      <Facts
        items={[
          ['Art', type && `${messageName(type)} (${type})`],
          ['Absender', sender],
          ['Umfang', count ? records(count) : null],
        ]}
      />
      {part('error', 'Fehler')}
      {part('warning', 'Hinweise')}
    </>
  );
}

export function CheckPage() {
  const checking = useAction((file: File) => upload<Checked>('/validate', file));
  return (
    <AdminPage title="XML-Datei prüfen">
      <FileDrop
        label="Datei auswählen"
        hint="Geprüft wird wie bei der Nachricht eines Partners, gegen unser aus der Spezifikation nachgebautes Schema. Nichts wird gespeichert."
        disabled={checking.isPending}
        onFile={checking.mutate}
      />
      {checking.isPending && <ProgressBar label="Die Datei wird geprüft" />}
      <Failure error={checking.error} title="Nicht geprüft" />
      {checking.isSuccess && <Verdict name={checking.variables.name} result={checking.data} />}
    </AdminPage>
  );
}
