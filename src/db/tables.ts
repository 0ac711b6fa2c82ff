/** Every row of every table, for backups. */
import type { Queries, Transaction } from './database.js';

export type AnyRow = Record<string, string | number | Buffer | null>;

/** Each after those that it refers to. */
export async function tableNames(db: Queries): Promise<string[]> {
  const names = await db('sqlite_master')
    .where({ type: 'table' })
    .whereRaw("name not like 'sqlite%' and name not like 'knex%'")
    .orderBy('name')
    .pluck<string[]>('name');
  const ordered = new Set<string>();
  const visit = async (name: string): Promise<void> => {
    for (const { table } of await db.raw<{ table: string }[]>(
      'select "table" from pragma_foreign_key_list(?)',
      [name],
    ))
      if (table !== name && !ordered.has(table)) await visit(table);
    ordered.add(name);
  };
  for (const name of names) await visit(name);
  return [...ordered];
}

const ROWS_AT_ONCE = 400;

/** One row of these may hold a whole message or file. */
const isBulky = (table: string): boolean => table.endsWith('_bodies') || table === 'map_layers';

export async function* rowsOf(db: Queries, table: string): AsyncGenerator<AnyRow[]> {
  for (let last = 0; ;) {
    const rows = await db(table)
      .where('rowid', '>', last)
      .orderBy('rowid')
      .limit(isBulky(table) ? 1 : ROWS_AT_ONCE)
      .select<(AnyRow & { _position: number })[]>('rowid as _position', '*');
    if (rows.length === 0) return;
    yield rows.map(({ _position, ...row }) => ((last = _position), row));
  }
}

export async function emptyAll(transaction: Transaction): Promise<void> {
  for (const table of (await tableNames(transaction)).reverse()) await transaction(table).delete();
}
