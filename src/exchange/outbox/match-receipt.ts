/** Ties a partner's 0111 or 0112 to the message that it answers. */
import type { Transaction } from '../../db/database.js';
import type { Receipt } from '../../standard/model/nachrichten.js';
import { advance, type OutboxRow } from './rows.js';

/** How the `bemerkung` of a 0111 begins with which we decline a request. */
export const DECLINE = 'Absage: ';

/** The `nachrichtenID` that a receipt answers, in lower case. */
export function answeredId(receipt: Receipt): string {
  return (receipt.type === '0111' ? receipt.quittierteNachricht : receipt.fehlerhafteNachricht).toLowerCase();
}

/**
 * The first receipt settles the message, even one that had failed or been cancelled: it tells what
 * really happened. Further ones only join the timeline.
 */
export async function applyReceipt(
  transaction: Transaction,
  message: OutboxRow,
  receipt: Receipt,
): Promise<void> {
  const state = receipt.type === '0111' ? 'acknowledged' : 'refused';
  const text = receipt.type === '0111' ? (receipt.bemerkung ?? null) : receipt.fehlerhinweis;
  if (message.receipt === null) {
    const changes = {
      state,
      receipt: JSON.stringify(receipt),
      problem: state === 'refused' ? text : null,
      next_attempt_at: null,
    } as const;
    await advance(transaction, message.id, { event: state, detail: text }, changes);
  } else if ((JSON.parse(message.receipt) as Receipt).nachrichtenID !== receipt.nachrichtenID) {
    const detail = `${receipt.type === '0111' ? 'Bestätigung' : 'Fehlermeldung'}${text ? `: ${text}` : ''}`;
    await advance(transaction, message.id, { event: 'further-receipt', detail });
  }
}

/**
 * For a receipt that came as a message of its own. Only the recipient of a message that we have tried
 * to deliver can answer it. Returns false where staff need to look: no such message, or a receipt that
 * contradicts the one before.
 */
export async function matchReceipt(
  transaction: Transaction,
  partner_id: string,
  receipt: Receipt,
  proven: boolean,
): Promise<boolean> {
  const message = await transaction<OutboxRow>('outbox')
    .where({ partner_id, message_id: answeredId(receipt) })
    .whereNotNull('first_attempt_at')
    .first();
  if (!message) return false;
  await applyReceipt(transaction, message, receipt);
  if (!proven) await advance(transaction, message.id, { event: 'unproven-receipt' });
  // A request is acknowledged first and declined afterwards; but the decline may overtake a lost answer.
  const remark = message.type === '0103' && receipt.type === '0111' ? receipt.bemerkung : undefined;
  if (remark && (message.receipt !== null || remark.startsWith(DECLINE))) {
    await transaction('outbox')
      .where({ id: message.id })
      .update({ declined: remark.startsWith(DECLINE) ? remark.slice(DECLINE.length) : remark });
  }
  return message.receipt === null || (message.state === 'acknowledged') === (receipt.type === '0111');
}
