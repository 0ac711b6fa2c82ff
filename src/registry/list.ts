/** Finding records by words, kind and origin. */
import type { Knex } from 'knex';
import type { Queries } from '../db/database.js';
import { mapPage, queryPage, type Page, type Paging } from '../db/paging.js';
import { Refusal } from '../refusal.js';
import { kindNamed, kinds, type Kind } from '../standard/kinds.js';
import { cleanText, fold, quote } from '../standard/text.js';
import type { RecordRow } from './store.js';
import { recordView, withOrigin, type OriginColumns, type RecordView } from './views.js';

export interface RecordFilter {
  /** Words that must all occur. */
  q?: string;
  kind?: string;
  /** `own`, `partners`, or one partner's id. */
  origin?: string;
  /** The deleted records instead of the present ones, or both. */
  deleted?: boolean | 'too';
  /** Leave out those marked "never share". */
  shareable?: boolean;
}

export function requireKind(name: string): Kind {
  const kind = kindNamed(name);
  if (kind) return kind;
  const allowed = kinds.map((known) => known.name).join(', ');
  throw new Refusal(
    'invalid',
    'KIND_UNKNOWN',
    `Die Art ${quote(name)} gibt es nicht; erlaubt sind: ${allowed}.`,
  );
}

/** Narrows a query on `records` to the filter, and orders it by name. */
export function filtered(
  query: Knex.QueryBuilder,
  { q = '', kind, origin, deleted, shareable }: RecordFilter,
): Knex.QueryBuilder {
  query.orderBy(['records.sort_key', 'records.id']);
  if (deleted !== 'too') query.where('records.deleted', deleted ? 1 : 0);
  for (const word of fold(cleanText(q)).split(' ').filter(Boolean)) {
    query.whereRaw("records.search_text like ? escape '!'", [`%${word.replace(/[!%_]/g, '!$&')}%`]);
  }
  if (kind) query.where('records.kind', requireKind(kind).name);
  if (shareable) query.where('records.never_share', 0);
  if (origin === 'own') query.whereNull('records.origin_partner_id');
  else if (origin === 'partners') query.whereNotNull('records.origin_partner_id');
  else if (origin) query.where('records.origin_partner_id', origin);
  return query;
}

export async function listRecords(
  db: Queries,
  filter: RecordFilter,
  paging: Paging,
): Promise<Page<RecordView>> {
  return mapPage(
    await queryPage<RecordRow & OriginColumns>(filtered(withOrigin(db, 'records'), filter), paging),
    recordView,
  );
}

export async function listRecordIds(db: Queries, filter: RecordFilter): Promise<string[]> {
  return (await filtered(db('records'), filter).pluck('id')) as string[];
}
