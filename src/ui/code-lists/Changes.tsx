import { useState } from 'react';
import { Link } from 'wouter';
import type { ListChanges, Named } from '../../registry/code-lists/changes.js';
import { Empty } from '../components/basics.js';
import { LongTable, type Column } from '../components/Table.js';
import { Tabs } from '../components/Tabs.js';

const PARTS = {
  added: 'kommen hinzu',
  removed: 'entfallen',
  renamed: 'heißen anders',
  records: 'betroffene Datensätze',
} as const;

type Part = keyof typeof PARTS;

const NAMED: Column<Named>[] = [
  ['Code', ({ code }) => code],
  ['Bedeutung', ({ name }) => name],
];

export function changesText({ added, removed, renamed, records }: ListChanges): string {
  const [more, fewer, other, touched] = [added, removed, renamed, records].map(({ length }) =>
    length.toLocaleString('de-DE'),
  );
  return `Neue Codes: ${more}; entfallene: ${fewer}; umbenannte: ${other}; betroffene Datensätze: ${touched}.`;
}

export function Changes({ changes }: { changes: ListChanges }) {
  const parts = Object.keys(PARTS) as Part[];
  const [part, setPart] = useState(parts.findLast((one) => changes[one].length > 0) ?? 'added');
  const caption = PARTS[part];
  return (
    <>
      <Tabs
        label="Art der Änderung"
        value={part}
        options={parts.map((one) => [one, PARTS[one], changes[one].length])}
        onChange={setPart}
      />
      {changes[part].length === 0 ? (
        <Empty>Keine.</Empty>
      ) : part === 'records' ? (
        <>
          <p className="note">
            Diese Datensätze behalten ihre Codes und bleiben auffindbar, änderbar und sendbar.
          </p>
          <LongTable
            caption={caption}
            items={changes.records}
            columns={[
              ['Datensatz', ({ id, name }) => <Link href={`/bestand/${id}`}>{name}</Link>],
              ['Nicht in dieser Version', ({ missing }) => missing.join(', ')],
              ['Heißt anders', ({ renamed }) => renamed.join(', ')],
            ]}
          />
        </>
      ) : part === 'renamed' ? (
        <LongTable
          caption={caption}
          items={changes.renamed}
          columns={[...NAMED, ['Bisher', ({ before }) => before]]}
        />
      ) : (
        <LongTable key={part} caption={caption} items={changes[part]} columns={NAMED} />
      )}
    </>
  );
}
