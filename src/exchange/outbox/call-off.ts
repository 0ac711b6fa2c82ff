/** Cancelling a message, whether a person or an erasure asks for it. */
import { audit, type Actor } from '../../access/audit.js';
import type { Transaction } from '../../db/database.js';
import { advance, auditDetail, type OutboxRow } from './rows.js';

/** A request whose only confirmed answer has been called off waits for a person again. */
async function reopenIfUnanswered(
  transaction: Transaction,
  { state, answers_inbox_id }: OutboxRow,
): Promise<void> {
  if (answers_inbox_id === null || state === 'draft') return;
  const other = await transaction<OutboxRow>('outbox')
    .where({ answers_inbox_id })
    .whereNotIn('state', ['draft', 'cancelled', 'refused'])
    .first('id');
  if (!other) await transaction('inbox').where({ id: answers_inbox_id }).update({ state: 'open' });
}

export async function callOff(
  transaction: Transaction,
  actor: Actor,
  message: OutboxRow,
  reason?: string,
): Promise<void> {
  const caveat = message.first_attempt_at && 'Ein früherer Zustellversuch kann den Partner erreicht haben.';
  await advance(
    transaction,
    message.id,
    { event: 'cancelled', actor: actor.name, detail: [reason, caveat].filter(Boolean).join(' ') || null },
    { state: 'cancelled', next_attempt_at: null, problem: null },
  );
  await reopenIfUnanswered(transaction, message);
  await audit(transaction, actor, 'outbox.cancel', `Ausgang ${message.id}`, auditDetail(message));
}
