import type { Queries } from '../db/database.js';
import { countOf } from '../db/paging.js';

/** What waits for a person. */
export interface Overview {
  toReview: number;
  toConfirm: number;
  failed: number;
}

export async function getOverview(db: Queries): Promise<Overview> {
  return {
    toReview: await countOf(db('inbox').where({ state: 'open' })),
    toConfirm: await countOf(db('outbox').where({ state: 'draft' })),
    failed: await countOf(db('outbox').where({ state: 'failed' })),
  };
}
