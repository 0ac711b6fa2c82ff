import type { Transaction } from './database.js';

/** SQLite takes at most 500 rows in one insert. */
const BATCH_SIZE = 400;

export function* batches<T>(items: readonly T[]): Generator<T[]> {
  for (let start = 0; start < items.length; start += BATCH_SIZE) yield items.slice(start, start + BATCH_SIZE);
}

export async function insertAll(
  transaction: Transaction,
  table: string,
  rows: readonly object[],
): Promise<void> {
  for (const batch of batches(rows)) await transaction(table).insert(batch);
}

/** Runs a query with `whereIn` for any number of keys. */
export async function selectAll<Key, Row>(
  keys: readonly Key[],
  query: (batch: Key[]) => PromiseLike<Row[]>,
): Promise<Row[]> {
  const rows: Row[] = [];
  for (const batch of batches(keys)) rows.push(...(await query(batch)));
  return rows;
}

/** Inserts one row and returns the id that it was given. */
export async function insertOne(transaction: Transaction, table: string, row: object): Promise<number> {
  const [inserted] = await transaction(table).insert<{ id: number }[]>(row).returning<{ id: number }[]>('id');
  if (!inserted) throw new Error(`The insert into ${table} returned no id`);
  return inserted.id;
}
