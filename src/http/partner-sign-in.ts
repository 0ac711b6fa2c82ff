/** Tells which partner is calling. */
import type { Request, Response } from 'express';
import type { Database } from '../db/database.js';
import { partnerForToken, type Sender } from '../exchange/partners.js';
import { Refusal } from '../refusal.js';

export async function authenticate(db: Database, request: Request, response: Response): Promise<Sender> {
  const token = /^Bearer +(\S+)$/i.exec(request.get('Authorization') ?? '')?.[1];
  const partner = token && (await partnerForToken(db.read, token));
  if (partner) return partner;
  response.set('WWW-Authenticate', 'Bearer realm="xkat"');
  throw new Refusal(
    'unauthenticated',
    'TOKEN',
    'Das Token fehlt oder gilt nicht. Erwartet wird „Authorization: Bearer TOKEN“.',
  );
}
