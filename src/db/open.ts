import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Knex } from 'knex';
import { DATABASE_FILE, type Database } from './database.js';
import { openSqlite } from './sqlite.js';

const MIGRATIONS = new URL('../../migrations/', import.meta.url);

const migrationNames = (): string[] =>
  readdirSync(MIGRATIONS)
    .filter((name) => name.endsWith('.js'))
    .sort();

const migrationSource: Knex.MigrationSource<string> = {
  getMigrations: () => Promise.resolve(migrationNames()),
  getMigrationName: (name) => name,
  getMigration: (name) => import(new URL(name, MIGRATIONS).href) as Promise<Knex.Migration>,
};

async function migrate(db: Database): Promise<void> {
  const known = migrationNames();
  const applied = (await db.read.schema.hasTable('knex_migrations'))
    ? await db.read<{ name: string }>('knex_migrations').pluck('name')
    : [];
  if (applied.some((name) => !known.includes(name))) {
    throw new Error(
      'This data was written by a newer version of xkat and has been left untouched. Update xkat.',
    );
  }
  if (applied.length < known.length)
    await db.write((transaction) => transaction.migrate.latest({ migrationSource }));
}

/** Opens the data folder, creating it and bringing its format up to date as needed. */
export async function openDatabase(folder: string): Promise<Database> {
  let db: Database | undefined;
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    db = openSqlite(join(folder, DATABASE_FILE));
    await migrate(db);
    return db;
  } catch (cause) {
    await db?.close();
    throw new Error(
      `Cannot open the data folder ${folder}: ${cause instanceof Error ? cause.message : String(cause)}`,
      { cause },
    );
  }
}
