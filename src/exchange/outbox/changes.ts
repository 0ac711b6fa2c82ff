/** "Send changes": brings a partner up to date on the records that it already has (3.6.1.2). */
import type { Actor } from '../../access/audit.js';
import type { Database, Queries } from '../../db/database.js';
import { findRecords, type RecordRow } from '../../registry/store.js';
import { digestOf } from '../../registry/summary.js';
import type { Partner } from '../partners.js';
import { shared, withdrawn, type Content } from './contents.js';
import { recipients, storeDrafts, type Plan } from './draft.js';
import { heldBy, type HeldRow } from './holdings.js';
import { UNDER_WAY, type OutboxType } from './rows.js';

interface Pending {
  record_id: string;
  type: OutboxType;
  digest: string;
  omit: string;
}

/** For each record, the last message to this partner that names it and is still a draft or on its way. */
async function pendingFor(db: Queries, partnerId: string): Promise<Map<string, Pending>> {
  const rows = await db('outbox')
    .join('outbox_records', 'outbox_records.outbox_id', 'outbox.id')
    .where({ partner_id: partnerId })
    .whereIn('state', ['draft', ...UNDER_WAY])
    .orderBy('outbox.id')
    .select<Pending[]>('record_id', 'type', 'digest', 'omit');
  return new Map(rows.map((row) => [row.record_id, row]));
}

async function changesFor(db: Queries, partner: Partner): Promise<{ plans: Plan[]; waiting: number }> {
  const [held, pending] = [await heldBy(db, partner.id), await pendingFor(db, partner.id)];
  const standing = JSON.stringify(partner.withheld);
  const isGone = (row: HeldRow): boolean => row.deleted === 1 || row.never_share === 1;
  const touched = held.filter(
    (row) => !isGone(row) && (row.current_digest !== row.source_digest || row.standing_withheld !== standing),
  );
  const current = await findRecords(
    db,
    touched.map(({ record_id }) => record_id),
  );

  let waiting = 0;
  const updates: Content[] = [];
  for (const row of touched) {
    const open = pending.get(row.record_id);
    // What a person withheld from this partner when sending the record stays withheld in its updates.
    const omit = new Set([row.omit, open?.omit ?? '[]'].flatMap((list) => JSON.parse(list) as string[]));
    const content = shared(current.get(row.record_id) as RecordRow, partner, [...omit]);
    const digest = digestOf(content.record);
    if (digest === row.digest) continue;
    if (open?.type === '0102' || open?.digest === digest) waiting++;
    else updates.push(content);
  }
  const gone = held.filter(isGone);
  const unasked = gone.filter(({ record_id }) => pending.get(record_id)?.type !== '0102');
  const plans: Plan[] = [
    { type: '0101', partner, contents: updates },
    { type: '0102', partner, contents: await withdrawn(db, unasked) },
  ];
  return {
    plans: plans.filter(({ contents }) => contents.length > 0),
    waiting: waiting + gone.length - unasked.length,
  };
}

/**
 * Drafts a 0101 with what changed since each partner last acknowledged it, and a 0102 for what has been
 * deleted or marked "never share". Records that a partner never got are for a person to pick.
 * `waiting` counts the changes that an earlier draft or an undelivered message already carries.
 */
export async function draftChanges(
  db: Database,
  actor: Actor,
  partnerIds: string[],
): Promise<{ ids: number[]; waiting: number }> {
  const plans: Plan[] = [];
  let waiting = 0;
  for (const partner of await recipients(db.read, partnerIds)) {
    const found = await changesFor(db.read, partner);
    plans.push(...found.plans);
    waiting += found.waiting;
  }
  return { ids: await storeDrafts(db, actor, plans), waiting };
}
