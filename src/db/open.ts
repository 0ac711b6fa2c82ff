import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Knex } from 'knex';
import { DATABASE_FILE, type Database, type Queries } from './database.js';
import { openSqlite } from './sqlite.js';

const MIGRATIONS = new URL('../../migrations/', import.meta.url);

export const knownMigrations = (): string[] =>
  readdirSync(MIGRATIONS)
    .filter((name) => name.endsWith('.js'))
    .sort();

const sourceOf = (names: string[]): Knex.MigrationSource<string> => ({
  getMigrations: () => Promise.resolve(names),
  getMigrationName: (name) => name,
  getMigration: (name) => import(new URL(name, MIGRATIONS).href) as Promise<Knex.Migration>,
});

export async function appliedMigrations(db: Queries): Promise<string[]> {
  return (await db.schema.hasTable('knex_migrations'))
    ? db<{ name: string }>('knex_migrations').orderBy('name').pluck('name')
    : [];
}

export async function migrate(db: Database, known = knownMigrations()): Promise<void> {
  const applied = await appliedMigrations(db.read);
  if (applied.some((name) => !known.includes(name))) {
    throw new Error(
      'This data was written by a newer version of xkat and has been left untouched. Update xkat.',
    );
  }
  if (applied.length < known.length)
    await db.write((transaction) => transaction.migrate.latest({ migrationSource: sourceOf(known) }));
}

/** Opens the data folder, creating it and bringing its format up to date as needed, or as far as `migrations` go. */
export async function openDatabase(folder: string, migrations?: string[]): Promise<Database> {
  let db: Database | undefined;
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    db = openSqlite(join(folder, DATABASE_FILE));
    await migrate(db, migrations);
    return db;
  } catch (cause) {
    await db?.close();
    throw new Error(
      `Cannot open the data folder ${folder}: ${cause instanceof Error ? cause.message : String(cause)}`,
      { cause },
    );
  }
}
