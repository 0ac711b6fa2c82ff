/** The authorities and systems that we exchange with. */
import { isDeepStrictEqual } from 'node:util';
import { audit, type Actor } from '../access/audit.js';
import type { Level } from '../access/levels.js';
import { newToken } from '../access/secrets.js';
import { checkedName } from '../access/settings.js';
import { flag, type Database, type Flag, type Queries } from '../db/database.js';
import { Refusal } from '../refusal.js';
import { sha256 } from '../sha256.js';
import { quote } from '../standard/text.js';
import { checkedAddress, type TransportName } from './partner-address.js';
import { withheldPaths } from './withheld-fields.js';

export interface PartnerRow {
  id: string;
  name: string;
  level: Level;
  transport: TransportName;
  url: string | null;
  allow_plain_http: Flag;
  token_hash: string;
  remote_token: string | null;
  withheld: string;
  disabled: Flag;
}

/** A partner without its secrets. */
export interface Partner {
  id: string;
  name: string;
  level: Level;
  transport: TransportName;
  /** Null for a partner that only sends to us. */
  url: string | null;
  allowPlainHttp: boolean;
  hasRemoteToken: boolean;
  /** Paths of the optional fields that it never gets. */
  withheld: string[];
  /** Neither sends to us nor receives from us. */
  disabled: boolean;
}

export type PartnerChanges = Partial<Omit<Partner, 'id' | 'hasRemoteToken'>> & {
  /** What we present to the partner. */
  remoteToken?: string | null;
};

function view(row: PartnerRow): Partner {
  const { id, name, level, transport, url } = row;
  return {
    ...{ id, name, level, transport, url },
    allowPlainHttp: row.allow_plain_http === 1,
    hasRemoteToken: row.remote_token !== null,
    withheld: JSON.parse(row.withheld) as string[],
    disabled: row.disabled === 1,
  };
}

export async function listPartners(db: Queries): Promise<Partner[]> {
  return (await db<PartnerRow>('partners').orderBy('name')).map(view);
}

function findRow(db: Queries, id: string): Promise<PartnerRow | undefined> {
  return db<PartnerRow>('partners').whereRaw('lower(id) = ?', [id.toLowerCase()]).first();
}

async function requireRow(db: Queries, id: string): Promise<PartnerRow> {
  const row = await findRow(db, id);
  if (!row)
    throw new Refusal(
      'not-found',
      'PARTNER_UNKNOWN',
      `Einen Partner mit der Kennung ${quote(id)} gibt es nicht.`,
    );
  return row;
}

export async function getPartner(db: Queries, id: string): Promise<Partner> {
  return view(await requireRow(db, id));
}

export async function remoteTokenOf(db: Queries, id: string): Promise<string | null> {
  return (await requireRow(db, id)).remote_token;
}

export async function partnerForToken(db: Queries, token: string): Promise<Partner | undefined> {
  const row = await db<PartnerRow>('partners')
    .where({ token_hash: sha256(token), disabled: 0 })
    .first();
  return row && view(row);
}

function checkedToken(input: string | null): string | null {
  const token = input?.trim() ?? null;
  if (token === null || /^[!-~]{1,4096}$/.test(token)) return token;
  throw new Refusal(
    'invalid',
    'PARTNER_TOKEN',
    'Das Token des Partners ist leer oder enthält Leerzeichen, Umlaute oder Zeilenumbrüche.',
  );
}

function changed(row: PartnerRow, changes: PartnerChanges): PartnerRow {
  const before = view(row);
  const {
    url = before.url,
    allowPlainHttp = before.allowPlainHttp,
    remoteToken = row.remote_token,
  } = changes;
  return {
    ...row,
    name: checkedName(changes.name ?? row.name),
    level: changes.level ?? row.level,
    transport: changes.transport ?? row.transport,
    url: url ? checkedAddress(url.trim(), allowPlainHttp) : null,
    allow_plain_http: flag(allowPlainHttp),
    remote_token: checkedToken(remoteToken),
    withheld: JSON.stringify(withheldPaths(changes.withheld ?? before.withheld)),
    disabled: flag(changes.disabled ?? before.disabled),
  };
}

/** Returns the token that the partner is to present to us. Only its hash is kept. */
export async function addPartner(
  db: Database,
  actor: Actor,
  id: string,
  details: PartnerChanges & { name: string },
): Promise<Partner & { token: string }> {
  if (!/^[A-Za-z0-9][\w.:-]{0,63}$/.test(id) || ['own', 'partners'].includes(id)) {
    const reason =
      'Die Kennung darf nur Buchstaben ohne Umlaute, Ziffern, Punkt, Doppelpunkt, Binde- und Unterstrich enthalten, höchstens 64 Zeichen. „own“ und „partners“ sind reserviert.';
    throw new Refusal('invalid', 'PARTNER_ID', reason);
  }
  const token = newToken();
  const row = changed(
    {
      id,
      name: '',
      level: 'kreis',
      transport: 'http',
      url: null,
      allow_plain_http: 0,
      token_hash: sha256(token),
      remote_token: null,
      withheld: '[]',
      disabled: 0,
    },
    details,
  );
  return db.write(async (transaction) => {
    if (await findRow(transaction, id))
      throw new Refusal(
        'conflict',
        'PARTNER_EXISTS',
        `Einen Partner mit der Kennung ${quote(id)} gibt es schon.`,
      );
    await transaction('partners').insert(row);
    await audit(transaction, actor, 'partner.add', row.name, view(row));
    return { ...view(row), token };
  });
}

export function updatePartner(
  db: Database,
  actor: Actor,
  id: string,
  changes: PartnerChanges,
): Promise<Partner> {
  return db.write(async (transaction) => {
    const before = await requireRow(transaction, id);
    const row = changed(before, changes);
    if (isDeepStrictEqual(row, { ...before })) return view(row);
    await transaction('partners').where({ id: row.id }).update(row);
    await audit(transaction, actor, 'partner.update', row.name, {
      ...view(row),
      newRemoteToken: changes.remoteToken !== undefined,
    });
    return view(row);
  });
}

/** The token before it stops working at once. */
export function renewToken(db: Database, actor: Actor, id: string): Promise<{ id: string; token: string }> {
  return db.write(async (transaction) => {
    const [row, token] = [await requireRow(transaction, id), newToken()];
    await transaction('partners')
      .where({ id: row.id })
      .update({ token_hash: sha256(token) });
    await audit(transaction, actor, 'partner.token', row.name, { id: row.id });
    return { id: row.id, token };
  });
}
