/** What is old enough to expire. Nothing is that waits for a person or for delivery, or that such a thing needs. */
import type { Knex } from 'knex';
import type { Queries } from '../db/database.js';
import { countOf } from '../db/paging.js';
import { settledIn } from '../exchange/outbox/rows.js';

export const DAY_MS = 86_400_000;

export const cutoffFor = (days: number, at: number): string => new Date(at - days * DAY_MS).toISOString();

const unexpired = (db: Queries, table: string): Knex.QueryBuilder =>
  db(table).whereRaw(`coalesce(${table}.purged, '') <> 'expired'`);

/** Outgoing messages, as `other`, that are not settled or in whose timeline something is recent. */
const alive = (db: Queries, cutoff: string): Knex.QueryBuilder =>
  db('outbox as other').where(
    (either) =>
      void either
        .whereRaw(`not ${settledIn('other')}`)
        .orWhereExists(db('outbox_events').whereRaw('outbox_id = other.id').where('at', '>=', cutoff)),
  );

export const DUE = {
  /** Counted from the last decision, and not before our receipt and our answers have gone. */
  inbox: (db, cutoff) =>
    unexpired(db, 'inbox')
      .whereNot({ state: 'open' })
      .where('received_at', '<', cutoff)
      .whereNotExists(db('inbox_records').whereRaw('inbox_id = inbox.id').where('decided_at', '>=', cutoff))
      .whereNotExists(alive(db, cutoff).whereRaw('other.receipt_for = inbox.id'))
      .whereNotExists(alive(db, cutoff).whereRaw('other.answers_inbox_id = inbox.id')),
  /** The messages of one request go together, after its offers. Our receipts go with what they answer. */
  outbox: (db, cutoff) =>
    unexpired(db, 'outbox')
      .whereNull('receipt_for')
      .whereNotExists(alive(db, cutoff).whereRaw('other.id = outbox.id'))
      .whereNotExists(alive(db, cutoff).whereRaw('other.request_id = outbox.request_id'))
      .whereNotExists(unexpired(db, 'inbox').whereRaw('inbox.request_id = outbox.request_id')),
  arrivals: (db, cutoff) =>
    db('arrivals')
      .where({ state: 'dismissed', purged: null })
      .where('received_at', '<', cutoff)
      .whereExists(db('arrival_bodies').whereRaw('arrival_id = arrivals.id')),
  imports: (db, cutoff) =>
    unexpired(db, 'imports')
      .whereNot({ state: 'open' })
      .whereRaw('coalesce(undone_at, applied_at) < ?', [cutoff]),
} satisfies Record<string, (db: Queries, cutoff: string) => Knex.QueryBuilder>;

export type Expiry = Record<keyof typeof DUE, number>;

export async function countDue(db: Queries, cutoff: string): Promise<Expiry> {
  const count = (what: keyof Expiry): Promise<number> => countOf(DUE[what](db, cutoff));
  return {
    inbox: await count('inbox'),
    outbox: await count('outbox'),
    arrivals: await count('arrivals'),
    imports: await count('imports'),
  };
}
