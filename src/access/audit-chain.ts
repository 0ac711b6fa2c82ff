/**
 * Each audit entry has a hash over itself and the one before, and the latest hash is kept apart. Subject and detail
 * count by a salted hash of their own, so that a name in them could be erased without breaking the chain.
 */
import { randomBytes } from 'node:crypto';
import type { Database, Queries, Transaction } from '../db/database.js';
import { sha256 } from '../sha256.js';

export interface AuditRow {
  id: number;
  at: string;
  actor: string;
  action: string;
  subject: string;
  /** JSON. */
  detail: string;
  salt: string;
  hash: string;
}

const hashOf = (...parts: string[]): string => sha256(JSON.stringify(parts));

const linkOf = (
  before: string,
  { at, actor, action, salt, subject, detail }: Omit<AuditRow, 'id' | 'hash'>,
): string => hashOf(before, at, actor, action, hashOf(salt, subject, detail));

const headOf = async (db: Queries): Promise<string> =>
  (await db('audit_head').pluck<string[]>('hash'))[0] ?? '';

export async function append(
  transaction: Transaction,
  entry: Omit<AuditRow, 'id' | 'salt' | 'hash'>,
): Promise<void> {
  // A database stores half a surrogate pair as another character, which would read as a change.
  const stored = (text: string): string => Buffer.from(text).toString();
  const row = {
    ...entry,
    actor: stored(entry.actor),
    subject: stored(entry.subject),
    salt: randomBytes(16).toString('hex'),
  };
  const hash = linkOf(await headOf(transaction), row);
  await transaction('audit').insert({ ...row, hash });
  await transaction('audit_head').insert({ id: 1, hash }).onConflict('id').merge();
}

const ROWS_AT_ONCE = 1000;

/** Oldest first. */
export async function* auditRows(db: Queries): AsyncGenerator<AuditRow> {
  for (let last = 0; ;) {
    const rows = await db<AuditRow>('audit').where('id', '>', last).orderBy('id').limit(ROWS_AT_ONCE);
    if (rows.length === 0) return;
    for (const row of rows) {
      last = row.id;
      yield row;
    }
  }
}

/** One line of JSON for each entry, with all that it takes to check the chain elsewhere. */
export async function* auditLines(db: Queries): AsyncGenerator<string> {
  for await (const row of auditRows(db)) yield `${JSON.stringify(row)}\n`;
}

export interface Verification {
  valid: boolean;
  entries: number;
  /** To note elsewhere: whoever can write to the database can also make a new chain. */
  head: string;
  /** German. */
  problems: string[];
}

const MOST_PROBLEMS = 20;

/** `expected` is a head that was noted earlier, which must still be in the chain. */
export function verifyAudit(db: Database, expected?: string): Promise<Verification> {
  return db.read.transaction(async (snapshot) => {
    const problems: string[] = [];
    let [head, entries, found] = ['', 0, expected === undefined];
    for await (const row of auditRows(snapshot)) {
      if (linkOf(head, row) !== row.hash && problems.length < MOST_PROBLEMS)
        problems.push(`Eintrag ${row.id} wurde verändert, oder davor fehlt einer.`);
      found ||= row.hash === expected?.toLowerCase();
      head = row.hash;
      entries++;
    }
    if (head !== (await headOf(snapshot))) problems.push('Am Ende des Protokolls fehlen Einträge.');
    if (!found)
      problems.push(
        'Die früher notierte Prüfsumme kommt im Protokoll nicht vor; es wurde gekürzt oder neu geschrieben.',
      );
    return { valid: problems.length === 0, entries, head, problems };
  });
}
