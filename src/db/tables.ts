/** Every row of every table, for backups. */
import { isPostgres, type Queries, type Transaction } from './database.js';

export type AnyRow = Record<string, string | number | Buffer | null>;

/** Each table with one that it refers to, or with none. */
const REFERENCES = {
  sqlite: `select m.name, f."table" as parent from sqlite_master as m left join pragma_foreign_key_list(m.name) as f
    where m.type = 'table' and m.name not like 'sqlite%'`,
  postgres: `select c.relname as name, p.relname as parent from pg_class as c
    left join pg_constraint as f on f.conrelid = c.oid and f.contype = 'f' left join pg_class as p on p.oid = f.confrelid
    where c.relkind = 'r' and c.relnamespace = current_schema()::regnamespace`,
};

/** Each after those that it refers to. */
export async function tableNames(db: Queries): Promise<string[]> {
  const references = await db
    .fromRaw(`(${REFERENCES[isPostgres(db) ? 'postgres' : 'sqlite']}) as tables`)
    .whereRaw("name not like 'knex%'")
    .orderBy(['name', 'parent'])
    .select<{ name: string; parent: string | null }[]>('name', 'parent');
  const ordered = new Set<string>();
  const visit = (table: string): void => {
    for (const { name, parent } of references)
      if (name === table && parent && parent !== table && !ordered.has(parent)) visit(parent);
    ordered.add(table);
  };
  for (const { name } of references) visit(name);
  return [...ordered];
}

const ROWS_AT_ONCE = 400;

/** One row of some tables may hold a whole message or file. */
const rowsAtOnce = (table: string): number =>
  table.endsWith('_bodies') || table === 'map_layers' ? 1 : ROWS_AT_ONCE;

async function* rowsByCursor(db: Queries, table: string): AsyncGenerator<AnyRow[]> {
  await db.raw('declare all_rows no scroll cursor for select * from ??', [table]);
  for (;;) {
    const { rows } = await db.raw<{ rows: AnyRow[] }>(`fetch ${rowsAtOnce(table)} from all_rows`);
    if (rows.length === 0) break;
    yield rows;
  }
  await db.raw('close all_rows');
}

async function* rowsByRowid(db: Queries, table: string): AsyncGenerator<AnyRow[]> {
  for (let last = 0; ;) {
    const rows = await db(table)
      .where('rowid', '>', last)
      .orderBy('rowid')
      .limit(rowsAtOnce(table))
      .select<(AnyRow & { _position: number })[]>('rowid as _position', '*');
    if (rows.length === 0) return;
    yield rows.map(({ _position, ...row }) => ((last = _position), row));
  }
}

/** On PostgreSQL, only within a transaction. */
export const rowsOf = (db: Queries, table: string): AsyncGenerator<AnyRow[]> =>
  (isPostgres(db) ? rowsByCursor : rowsByRowid)(db, table);

export async function emptyAll(transaction: Transaction): Promise<void> {
  for (const table of (await tableNames(transaction)).reverse()) await transaction(table).delete();
}

/** After rows have been inserted with their numbers, the next must be higher. SQLite sees to that itself. */
export async function continueNumbering(transaction: Transaction): Promise<void> {
  if (!isPostgres(transaction)) return;
  const columns = await transaction('information_schema.columns')
    .whereLike('column_default', 'nextval(%')
    .whereRaw('table_schema = current_schema()')
    .select<{ table_name: string; column_name: string }[]>('table_name', 'column_name');
  for (const { table_name: table, column_name: column } of columns)
    await transaction.raw(
      'select setval(pg_get_serial_sequence(?, ?), coalesce(max(??), 0) + 1, false) from ??',
      [table, column, column, table],
    );
}
