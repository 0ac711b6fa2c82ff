/** Pieces of SQL that knex has no builder for. */
import { isPostgres, type Queries } from './database.js';

export interface Sql {
  text: string;
  values: (string | number)[];
}

/** PostgreSQL cannot tell the type of a number that is only combined with others. */
const placeFor = (value: string | number): string =>
  typeof value === 'string' ? '?' : `cast(? as ${value === (value | 0) ? 'integer' : 'double precision'})`;

/** A template whose values are bound, and in which other pieces of SQL may stand. */
export function sql(parts: TemplateStringsArray, ...inserted: (Sql | string | number)[]): Sql {
  const pieces = inserted.map((item) =>
    typeof item === 'object' ? item : { text: placeFor(item), values: [item] },
  );
  return {
    text: parts.map((part, index) => part + (pieces[index]?.text ?? '')).join(''),
    values: pieces.flatMap(({ values }) => values),
  };
}

export type Value = string | number | Buffer | null;

/** Runs a statement that is written out, which on a hot path costs less than building it. */
export async function rowsFrom<Row>(db: Queries, text: string, values: readonly Value[]): Promise<Row[]> {
  const result = (await db.raw<unknown>(text, values)) as Row[] | { rows: Row[] };
  return Array.isArray(result) ? result : result.rows;
}

/** In brackets. */
export function joined(pieces: readonly Sql[], operator: 'and' | 'or' | '+'): Sql {
  return {
    text: `(${pieces.map(({ text }) => text).join(` ${operator} `)})`,
    values: pieces.flatMap(({ values }) => values),
  };
}

/** For `in`. */
export function list(values: readonly (string | number)[]): Sql {
  return { text: `(${values.map(() => '?').join(', ')})`, values: [...values] };
}

/** A member of a column that holds a JSON object of numbers; null if it has no such member. */
export function jsonNumber(column: Sql, key: string): Sql {
  return sql`json_extract(${column}, ${`$."${key}"`})`;
}

export const least = (a: Sql, b: number): Sql => sql`case when ${a} > ${b} then ${b} else ${a} end`;

/** Holds SQLite to an index. PostgreSQL's planner is left to itself. */
export const indexedBy = (db: Queries, index: string): string =>
  isPostgres(db) ? '' : `indexed by ${index}`;

export function contains(column: Sql, text: string): Sql {
  return sql`instr(${column}, ${text}) > 0`;
}

/**
 * Selects the rows of one bound value, a JSON array of arrays. That takes a third less time than binding each
 * cell, and spends it outside the main thread. The `where` lets an `on conflict` follow.
 */
export function rowsOfJson(width: number): string {
  return `select ${Array.from({ length: width }, (_, index) => `value ->> ${index}`).join(', ')} from jsonb_each(?) where true`;
}
