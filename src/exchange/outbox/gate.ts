/** The one way from the outbox to a transport. It lets through only what a person has confirmed. */
import type { Database, Queries } from '../../db/database.js';
import { sha256 } from '../../sha256.js';
import type { ConfirmedMessage } from '../../transports/transport.js';
import { getPartner, remoteTokenOf } from '../partners.js';
import { routeOf } from './concerns.js';
import { obstaclesTo } from './obstacles.js';
import { pauseAfterAttempt } from './retry-policy.js';
import { bytesOf, fail, type OutboxRow } from './rows.js';

/** The undelivered message that was confirmed first. Nothing overtakes it, even if it has failed. */
export function headOfQueue(db: Queries, partner_id: string): Promise<OutboxRow | undefined> {
  return db<OutboxRow>('outbox')
    .where({ partner_id })
    .whereIn('state', ['confirmed', 'failed'])
    .orderBy('sequence')
    .first();
}

export function isDue(message: OutboxRow | undefined, at: number): message is OutboxRow {
  return (
    message?.state === 'confirmed' &&
    (message.next_attempt_at === null || Date.parse(message.next_attempt_at) <= at)
  );
}

/**
 * The partner's next message, if one is due and its confirmation still holds for these bytes and this
 * route. The attempt is on disk before it is made: after a crash we know that it may have arrived.
 */
export function passGate(
  db: Database,
  partnerId: string,
  at: number,
): Promise<{ row: OutboxRow; message: ConfirmedMessage } | undefined> {
  return db.write(async (transaction) => {
    const row = await headOfQueue(transaction, partnerId);
    if (!isDue(row, at)) return undefined;
    const [partner, bytes] = [await getPartner(transaction, partnerId), await bytesOf(transaction, row.id)];

    let problem = (await obstaclesTo(transaction, row, partner))[0]?.message;
    if (sha256(bytes) !== row.confirmed_sha256) {
      problem =
        'Der gespeicherte Inhalt ist nicht der, der freigegeben wurde. Die Nachricht wird nicht gesendet.';
    }
    if (routeOf(partner) !== row.confirmed_route) {
      problem ??=
        'Die Adresse des Partners wurde nach der Freigabe geändert. Prüfen Sie die neue Adresse und senden Sie erneut.';
    }
    if (problem !== undefined) {
      await fail(transaction, row.id, problem);
      return undefined;
    }

    const time = new Date(at).toISOString();
    await transaction<OutboxRow>('outbox')
      .where({ id: row.id })
      .update({
        attempts: row.attempts + 1,
        unanswered_attempts: row.unanswered_attempts + 1,
        first_attempt_at: row.first_attempt_at ?? time,
        waiting_since: row.waiting_since ?? time,
        next_attempt_at: new Date(at + pauseAfterAttempt(row.attempts + 1)).toISOString(),
      });
    const route = {
      transport: partner.transport,
      url: partner.url,
      token: await remoteTokenOf(transaction, partnerId),
    };
    return { row, message: { bytes, route } as ConfirmedMessage };
  });
}
