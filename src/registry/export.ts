/** The registry as a 0101 file. */
import { audit, type Actor } from '../access/audit.js';
import { getSettings } from '../access/settings.js';
import type { Database } from '../db/database.js';
import { sha256 } from '../sha256.js';
import { asResources } from '../standard/record.js';
import { compose, newHeader } from './compose.js';
import { BY_NAME } from './search/conditions.js';
import { criteriaFrom } from './search/criteria.js';
import type { SearchQuery } from './search/query.js';
import { matching } from './search/spatial.js';
import type { RecordRow } from './store.js';
import { contentOf } from './summary.js';

export interface Export {
  xml: Buffer;
  records: number;
  /** How many of them are marked "never share". The file cannot carry that mark. */
  neverShare: number;
}

/** The audit entry is written before the bytes are handed over. */
export async function exportXml(db: Database, actor: Actor, filter: SearchQuery): Promise<Export> {
  const rows = await matching(db.read, await criteriaFrom(db.read, filter))
    .join('records', 'records.id', 'facts.id')
    .orderBy(BY_NAME)
    .select<Pick<RecordRow, 'content' | 'never_share'>[]>('content', 'records.never_share');
  const { name } = await getSettings(db.read);
  const xml = await compose({
    type: '0101',
    ...newHeader(name, 'Export'),
    ...asResources(rows.map(contentOf)),
  });
  const counts = { records: rows.length, neverShare: rows.filter((row) => row.never_share).length };
  await db.write((transaction) =>
    audit(transaction, actor, 'record.export', 'XML', { ...counts, filter, sha256: sha256(xml) }),
  );
  return { xml, ...counts };
}
