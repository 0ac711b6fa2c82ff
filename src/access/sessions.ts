/** Signing in and out. */
import { now, type Database, type Queries } from '../db/database.js';
import { Refusal } from '../refusal.js';
import { sha256 } from '../sha256.js';
import { audit, type Actor } from './audit.js';
import { clearancesOf, type Clearances } from './clearance.js';
import { includesRole, ROLE_LABELS, type Role } from './roles.js';
import { newToken, verifyPassword } from './secrets.js';
import { countAttempt, forgiveAttempt } from './throttle.js';
import { findUser, type UserRow } from './users.js';

const SESSION_MS = 12 * 60 * 60_000;

declare const signedIn: unique symbol;

/** Someone who has signed in with a password. Only this file can make one; confirming demands one. */
export interface Person extends Actor {
  readonly [signedIn]: true;
  userId: number;
  role: Role;
  clearances: Clearances;
  csrfToken: string;
}

type PersonRow = Pick<UserRow, 'id' | 'name' | 'role' | 'clearances'>;

function person({ id, name, role, clearances }: PersonRow, csrfToken: string): Person {
  const granted = JSON.parse(clearances) as Clearances;
  return { userId: id, name, role, clearances: clearancesOf(role, granted), csrfToken } as Person;
}

export interface Credentials {
  name: string;
  password: string;
  /** Where the attempt comes from, for throttling. */
  address: string;
}

/** Returns the person, and the token by which `personFor` knows them from then on. */
export async function signIn(
  db: Database,
  { name, password, address }: Credentials,
): Promise<{ person: Person; token: string }> {
  const wrong = new Refusal(
    'unauthenticated',
    'WRONG_CREDENTIALS',
    'Benutzername oder Passwort ist falsch, oder das Konto ist gesperrt.',
  );
  await countAttempt(db, name, address);
  const hash = (await findUser(db.read, name))?.password_hash;
  if (!(await verifyPassword(password, hash))) throw wrong;

  return db.write(async (transaction) => {
    // Read again: the password may have been reset while it was being checked.
    const user = await findUser(transaction, name);
    if (!user || user.disabled || user.password_hash !== hash) throw wrong;
    const [token, csrfToken] = [newToken(), newToken()];
    const expires_at = new Date(Date.now() + SESSION_MS).toISOString();
    await forgiveAttempt(transaction, name, address);
    await transaction('sessions').where('expires_at', '<', now()).delete();
    await transaction('sessions').insert({
      token_hash: sha256(token),
      user_id: user.id,
      csrf_token: csrfToken,
      expires_at,
    });
    await audit(transaction, user, 'user.sign-in', user.name, { address });
    return { person: person(user, csrfToken), token };
  });
}

export async function personFor(db: Queries, token: string): Promise<Person | undefined> {
  const row = await db('sessions')
    .join('users', 'users.id', 'sessions.user_id')
    .where({ token_hash: sha256(token), disabled: 0 })
    .where('expires_at', '>', now())
    .first<(PersonRow & { csrf_token: string }) | undefined>(
      'id',
      'name',
      'role',
      'clearances',
      'csrf_token',
    );
  return row && person(row, row.csrf_token);
}

export async function signOut(db: Database, token: string): Promise<void> {
  await db.write((transaction) =>
    transaction('sessions')
      .where({ token_hash: sha256(token) })
      .delete(),
  );
}

export function requireRole(who: Person, needed: Role): void {
  if (includesRole(who.role, needed)) return;
  const reason = `Dafür brauchen Sie die Rolle „${ROLE_LABELS[needed]}“; Sie haben die Rolle „${ROLE_LABELS[who.role]}“.`;
  throw new Refusal('forbidden', 'ROLE_REQUIRED', reason);
}
