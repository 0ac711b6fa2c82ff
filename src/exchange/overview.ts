import type { Queries } from '../db/database.js';
import { countOf } from '../db/paging.js';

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
}

export async function getOverview(db: Queries): Promise<Overview> {
  return {
    toReview: await countOf(db('inbox').where({ state: 'open' })),
    toAnswer: await countOf(db('inbox').where({ state: 'open', type: '0103' })),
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
