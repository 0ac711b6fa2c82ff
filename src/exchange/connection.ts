/** Whether a partner can be reached, and how long the certificate at its address holds. */
import { audit, type Actor } from '../access/audit.js';
import type { Database, Queries, Transaction } from '../db/database.js';
import { Refusal } from '../refusal.js';
import { probeHttp } from '../transports/http.js';
import type { Probe } from '../transports/transport.js';
import { getPartner, remoteTokenOf } from './partners.js';

/** Many certificates last 90 days and are renewed at 30; a longer notice would warn of every one. */
const NOTICE_DAYS = 21;

export async function noteCertificate(
  transaction: Transaction,
  partner_id: string,
  url: string,
  expires_at: string,
): Promise<void> {
  await transaction('partner_certificates')
    .insert({ partner_id, url, expires_at })
    .onConflict('partner_id')
    .merge();
}

/** Presents our token at the partner's address, and sends no message. */
export async function testConnection(db: Database, actor: Actor, id: string): Promise<Probe> {
  const { id: partnerId, name, transport, url, disabled } = await getPartner(db.read, id);
  if (!url || disabled)
    throw new Refusal(
      'conflict',
      'NO_ROUTE',
      disabled ? 'Der Partner ist stillgelegt.' : 'Für diesen Partner ist keine Adresse eingetragen.',
    );
  const probe = await probeHttp({ transport, url, token: await remoteTokenOf(db.read, id) });
  await db.write(async (transaction) => {
    if (probe.certificateExpiresAt)
      await noteCertificate(transaction, partnerId, url, probe.certificateExpiresAt);
    await audit(transaction, actor, 'partner.test', name, { result: probe.message });
  });
  return probe;
}

export interface ExpiringCertificate {
  partner: string;
  partnerName: string;
  expiresAt: string;
}

/** As last seen in a delivery or a test; the soonest first. */
export function expiringCertificates(db: Queries): Promise<ExpiringCertificate[]> {
  return db('partner_certificates as seen')
    .join('partners', { 'partners.id': 'seen.partner_id', 'partners.url': 'seen.url' })
    .where({ disabled: 0 })
    .where('expires_at', '<', new Date(Date.now() + NOTICE_DAYS * 86_400_000).toISOString())
    .orderBy('expires_at')
    .select<ExpiringCertificate[]>(
      'partners.id as partner',
      'name as partnerName',
      'expires_at as expiresAt',
    );
}
