import { insertOne } from '../db/batches.js';
import { flag, now, type Database, type Flag, type Queries, type Transaction } from '../db/database.js';
import { Refusal } from '../refusal.js';
import { quote } from '../standard/text.js';
import { audit, type Actor } from './audit.js';
import type { Role } from './roles.js';
import { hashPassword } from './secrets.js';

export interface UserRow {
  id: number;
  name: string;
  name_key: string;
  role: Role;
  /** JSON. */
  clearances: string;
  password_hash: string;
  disabled: Flag;
  created_at: string;
}

export interface User {
  name: string;
  role: Role;
  disabled: boolean;
}

export interface NewUser {
  name: string;
  role: Role;
  password: string;
}

const SHORTEST_PASSWORD = 8;
const LONGEST_PASSWORD = 1024;

export function nameKey(name: string): string {
  return name.normalize('NFC').trim().toLowerCase();
}

export function findUser(db: Queries, name: string): Promise<UserRow | undefined> {
  return db<UserRow>('users')
    .where({ name_key: nameKey(name) })
    .first();
}

export async function listUsers(db: Queries): Promise<User[]> {
  const rows = await db<UserRow>('users').orderBy('name_key');
  return rows.map(({ name, role, disabled }) => ({ name, role, disabled: disabled === 1 }));
}

export async function hasAdministrator(db: Queries): Promise<boolean> {
  return (await db<UserRow>('users').where({ role: 'admin', disabled: 0 }).first('id')) !== undefined;
}

async function checkedHash(password: string): Promise<string> {
  if (password.length < SHORTEST_PASSWORD || password.length > LONGEST_PASSWORD) {
    const reason = `Das Passwort muss mindestens ${SHORTEST_PASSWORD} und darf höchstens ${LONGEST_PASSWORD} Zeichen lang sein.`;
    throw new Refusal('invalid', 'PASSWORD_LENGTH', reason);
  }
  return hashPassword(password);
}

/** `precondition` runs in the same transaction, and may refuse. */
export async function addUser(
  db: Database,
  actor: Actor,
  user: NewUser,
  precondition?: (transaction: Transaction) => Promise<void>,
): Promise<User> {
  const name = user.name.normalize('NFC').trim();
  if (!/^[\p{L}\p{N}][\p{L}\p{N} .@_-]{0,63}$/u.test(name)) {
    const reason =
      'Ein Benutzername hat 1 bis 64 Zeichen: Buchstaben, Ziffern und, außer am Anfang, Leerzeichen und . @ _ -';
    throw new Refusal('invalid', 'USER_NAME', reason);
  }
  const password_hash = await checkedHash(user.password);
  return db.write(async (transaction) => {
    await precondition?.(transaction);
    if (await findUser(transaction, name)) {
      throw new Refusal('conflict', 'USER_EXISTS', `Den Benutzernamen ${quote(name)} gibt es schon.`);
    }
    await insertOne(transaction, 'users', {
      name,
      name_key: nameKey(name),
      role: user.role,
      password_hash,
      created_at: now(),
    });
    await audit(transaction, actor, 'user.add', name, { role: user.role });
    return { name, role: user.role, disabled: false };
  });
}

/** A new password, or disabling the user, ends all of that user's sign-ins. */
export async function updateUser(
  db: Database,
  actor: Actor,
  name: string,
  changes: { role?: Role; disabled?: boolean; password?: string },
): Promise<User> {
  const newHash = changes.password === undefined ? undefined : await checkedHash(changes.password);
  return db.write(async (transaction) => {
    const user = await findUser(transaction, name);
    if (!user)
      throw new Refusal('not-found', 'USER_UNKNOWN', `Den Benutzernamen ${quote(name)} gibt es nicht.`);
    const { role = user.role, disabled = user.disabled === 1 } = changes;
    await transaction<UserRow>('users')
      .where({ id: user.id })
      .update({ role, disabled: flag(disabled), password_hash: newHash });
    if (user.role === 'admin' && !user.disabled && !(await hasAdministrator(transaction))) {
      throw new Refusal(
        'conflict',
        'LAST_ADMINISTRATOR',
        'Mindestens ein aktives Konto muss die Rolle Administration behalten.',
      );
    }
    if (disabled || newHash) await transaction('sessions').where({ user_id: user.id }).delete();
    await audit(transaction, actor, 'user.update', user.name, {
      role,
      disabled,
      newPassword: newHash !== undefined,
    });
    return { name: user.name, role, disabled };
  });
}
