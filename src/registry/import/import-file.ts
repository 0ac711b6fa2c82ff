/** Imports a file as records of our own. The good rows go in as one transaction. */
import { audit, type Actor } from '../../access/audit.js';
import { getSettings, nodeId } from '../../access/settings.js';
import type { Database, Queries } from '../../db/database.js';
import { Refusal } from '../../refusal.js';
import { sha256 } from '../../sha256.js';
import { quote } from '../../standard/text.js';
import { formatTime, instantOf } from '../../standard/time.js';
import { applyChanges, findRecords, type Change, type RecordRow } from '../store.js';
import { contentOf, differsApartFromStand, nextStand, withStand } from '../summary.js';
import type { Candidate, Rejection, Source } from './candidate.js';
import { fromList } from './from-list.js';
import { fromMessage } from './from-message.js';
import type { Mapping } from './mapping.js';

export interface ImportOptions {
  /** For the audit trail. */
  fileName: string;
  mapping?: Mapping;
  dryRun?: boolean;
  /** Also replace records that are newer here, and bring back deleted ones. */
  overwrite?: boolean;
}

export interface ImportResult {
  created: number;
  updated: number;
  unchanged: number;
  /** One entry for each refused row. */
  rejected: Rejection[];
  notes: string[];
}

function judge(
  candidate: Candidate,
  before: RecordRow | undefined,
  overwrite: boolean,
): Change | Rejection[] | 'unchanged' {
  const reject = (reason: string): Rejection[] => [{ row: candidate.row, column: null, reason }];
  if (before?.origin_partner_id)
    return reject(
      `Der Primärschlüssel gehört zu ${quote(before.name)}, einem Datensatz des Partners ${before.origin_partner_id}.`,
    );
  const stored = before && contentOf(before);
  const record = candidate.build(stored);
  if (Array.isArray(record)) return record;
  if (!before || !stored) return { before, record, action: 'imported' };

  const stand = candidate.dated ? instantOf(record.stammdaten.aktualisierungsstand) : undefined;
  const later = stand !== undefined && stand > before.stand;
  if (!before.deleted && !later && !differsApartFromStand(stored, record)) return 'unchanged';
  if (!overwrite) {
    const since = `${formatTime(before.changed_at)} Uhr von ${before.changed_by}`;
    if (before.deleted)
      return reject(
        `${quote(before.name)} wurde am ${since} gelöscht. --overwrite legt den Datensatz wieder an.`,
      );
    if (stand !== undefined && stand < before.stand) {
      return reject(
        `${quote(before.name)} ist im Bestand neuer als in der Datei (geändert am ${since}). --overwrite ersetzt den Datensatz trotzdem.`,
      );
    }
  }
  // A stand that went backwards would make partners take the update for a late one.
  const keepsStand = later || (stand === before.stand && !before.deleted);
  return {
    before,
    record: keepsStand ? record : withStand(record, nextStand(before.stand)),
    action: 'imported',
  };
}

function onePerRow(rejections: Rejection[]): Rejection[] {
  const rows = new Map<number, Rejection>();
  for (const next of rejections) {
    const first = rows.get(next.row);
    const more = next.column === null ? next.reason : `Spalte ${quote(next.column)}: ${next.reason}`;
    rows.set(next.row, first ? { ...first, reason: `${first.reason} ${more}` } : next);
  }
  return [...rows.values()].sort((a, b) => a.row - b.row);
}

async function plan(
  db: Queries,
  source: Source,
  overwrite: boolean,
): Promise<{ changes: Change[]; result: ImportResult }> {
  const stored = await findRecords(
    db,
    source.candidates.map(({ id }) => id),
  );
  const [changes, rejected, rowOf] = [[] as Change[], [...source.rejected], new Map<string, number>()];
  let unchanged = 0;
  for (const candidate of source.candidates) {
    const verdict = judge(candidate, stored.get(candidate.id), overwrite);
    const twin = rowOf.get(candidate.id);
    if (Array.isArray(verdict)) rejected.push(...verdict);
    else if (twin !== undefined) {
      const reason = `Die Zeile meint denselben Datensatz wie Zeile ${twin}: Schlüssel oder Bezeichnung und Anschrift sind gleich.`;
      rejected.push({ row: candidate.row, column: null, reason });
    } else {
      rowOf.set(candidate.id, candidate.row);
      if (verdict === 'unchanged') unchanged++;
      else changes.push(verdict);
    }
  }
  const created = changes.filter(({ before }) => !before || before.deleted).length;
  return {
    changes,
    result: {
      created,
      updated: changes.length - created,
      unchanged,
      rejected: onePerRow(rejected),
      notes: source.notes,
    },
  };
}

/** A `<` comes first in XML, after a byte-order mark, blanks and the zero bytes of UTF-16. */
function isXml(bytes: Buffer): boolean {
  return /^[\xEF\xBB\xBF\xFE\xFF\s\0]*</.test(bytes.toString('latin1', 0, 200));
}

async function readSource(db: Database, bytes: Buffer, mapping: Mapping): Promise<Source> {
  if (!isXml(bytes))
    return fromList(bytes, mapping, { id: await nodeId(db), name: (await getSettings(db.read)).name });
  if (mapping.kind ?? mapping.columns ?? Object.keys(mapping.set ?? {}).length > 0) {
    throw new Refusal(
      'invalid',
      'MAPPING_UNUSED',
      'Eine XML-Nachricht wird unverändert importiert; --kind, --set und --mapping gelten nur für Listen.',
    );
  }
  return fromMessage(bytes);
}

export async function importFile(
  db: Database,
  actor: Actor,
  bytes: Buffer,
  options: ImportOptions,
): Promise<ImportResult> {
  const { fileName, mapping = {}, dryRun = false, overwrite = false } = options;
  const source = await readSource(db, bytes, mapping);
  if (dryRun) return (await plan(db.read, source, overwrite)).result;
  return db.write(async (transaction) => {
    const { changes, result } = await plan(transaction, source, overwrite);
    if (changes.length === 0) return result;
    await applyChanges(transaction, actor, changes);
    const { created, updated, unchanged, rejected } = result;
    await audit(transaction, actor, 'record.import', fileName, {
      created,
      updated,
      unchanged,
      rejected: rejected.length,
      sha256: sha256(bytes),
    });
    return result;
  });
}
