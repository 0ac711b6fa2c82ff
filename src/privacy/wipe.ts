/** Deleted rows linger in the database's files. An erasure notes that they must go, so that a crash cannot forget it. */
import { randomUUID } from 'node:crypto';
import { readValue, writeValue } from '../access/settings.js';
import { isPostgres, type Database, type Queries, type Transaction } from '../db/database.js';

const KEY = 'wipe-due';

/** `wiped`: gone from the files. `pending`: to be tried again. `postgres`: its files are its operator's matter. */
export type Storage = 'wiped' | 'pending' | 'postgres';

export const noteWipeDue = (transaction: Transaction): Promise<void> =>
  writeValue(transaction, KEY, randomUUID());

export const isWipeDue = async (db: Queries): Promise<boolean> => (await readValue(db, KEY)) !== undefined;

/** @throws if there is no room for the copy that it takes, or a reader holds on to the old state. */
export async function wipe(db: Database): Promise<Storage> {
  const due = await readValue(db.read, KEY);
  await db.compact();
  // An erasure in the meantime has left a note of its own.
  if (due !== undefined)
    await db.write((transaction) =>
      transaction('settings')
        .where({ key: KEY, value: JSON.stringify(due) })
        .delete(),
    );
  return isPostgres(db.read) ? 'postgres' : 'wiped';
}
