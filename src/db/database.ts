import type { Knex } from 'knex';

export const DATABASE_FILE = 'xkat.sqlite';

/** A connection for queries. Inside `write` it is the transaction, and sees what that has written. */
export type Queries = Knex;
export type Transaction = Knex.Transaction;

export interface Database {
  /** Sees committed data only, and never waits for a writer. */
  readonly read: Queries;
  /**
   * Runs `work` as the only writer, among all processes, and resolves once its writes are on disk.
   * What `work` reads therefore still holds when it writes. If it throws, nothing is written.
   */
  write<T>(work: (transaction: Transaction) => Promise<T>): Promise<T>;
  /** Runs `work` unless another process is running work of this name. Within one process, the caller sees to that. */
  alone(name: string, work: () => Promise<void>): Promise<void>;
  /** Clears deleted rows out of the files: wholly on SQLite, and on PostgreSQL as far as `vacuum` does. Writers wait. */
  compact(): Promise<void>;
  /** Clears earlier states out of SQLite's write-ahead log, unless a long read needs them. Tells whether it did. */
  emptyLog(): Promise<boolean>;
  close(): Promise<void>;
}

export const isPostgres = (db: Queries): boolean => (db.client as Knex.Client).dialect === 'postgresql';

export const isUrl = (place: string): boolean => /^postgres(?:ql)?:\/\//.test(place);

export type Flag = 0 | 1;

export const flag = (value: boolean): Flag => (value ? 1 : 0);

export const now = (): string => new Date().toISOString();
