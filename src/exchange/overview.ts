import type { Queries } from '../db/database.js';
import { countOf } from '../db/paging.js';
import { countStale } from '../registry/stale.js';
import { expiringCertificates, type ExpiringCertificate } from './connection.js';

const WEEK_MS = 7 * 24 * 60 * 60_000;

/** What waits for a person. */
export interface Overview {
  toReview: number;
  /** The requests among those. */
  toAnswer: number;
  toConfirm: number;
  failed: number;
  /** Still being tried, after an attempt that failed. */
  delayed: number;
  /** Refused by a partner within the last week. */
  refused: number;
  /** Answers to our requests among those to review. */
  offers: number;
  stale: number;
  certificates: ExpiringCertificate[];
  /** What a new node has none of yet. */
  lacks: ('records' | 'partners' | 'colleagues')[];
}

export async function getOverview(db: Queries): Promise<Overview> {
  const has = async (table: string, least = 1): Promise<boolean> =>
    (await db(table).limit(least).pluck('id')).length === least;
  const present = {
    records: await has('records'),
    partners: await has('partners'),
    colleagues: await has('users', 2),
  };
  return {
    lacks: (Object.keys(present) as Overview['lacks']).filter((what) => !present[what]),
    toReview: await countOf(db('inbox').where({ state: 'open' })),
    toAnswer: await countOf(db('inbox').where({ state: 'open', type: '0103' })),
    offers: await countOf(db('inbox').where({ state: 'open', type: '0101' }).whereNotNull('request_id')),
    stale: await countStale(db),
    certificates: await expiringCertificates(db),
    toConfirm: await countOf(db('outbox').where({ state: 'draft' })),
    failed: await countOf(db('outbox').where({ state: 'failed' })),
    delayed: await countOf(db('outbox').where({ state: 'confirmed' }).whereNotNull('problem')),
    refused: await countOf(
      db('outbox')
        .where({ state: 'refused' })
        .where('confirmed_at', '>', new Date(Date.now() - WEEK_MS).toISOString()),
    ),
  };
}
