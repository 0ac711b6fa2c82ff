import { AdminPage } from '../administration/AdminPage.js';
import { Section } from '../components/basics.js';
import { Erasing } from './Erasing.js';
import { RetentionSettings } from './RetentionSettings.js';

export function PrivacyPage() {
  return (
    <AdminPage title="Datenschutz">
      <Section title="Daten einer Person löschen">
        <Erasing />
      </Section>
      <Section title="Aufbewahrung von Nachrichten">
        <RetentionSettings />
      </Section>
    </AdminPage>
  );
}
