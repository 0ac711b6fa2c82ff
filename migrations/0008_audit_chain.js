// Chains the audit trail. src/access/audit-chain.ts says how; this is the same rule, as it stood then.
import { createHash, randomBytes } from 'node:crypto';

const hashOf = (...parts) => createHash('sha256').update(JSON.stringify(parts)).digest('hex');

/** @param {import('knex').Knex} knex */
export async function up(knex) {
  for (const column of ['salt', 'hash'])
    await knex.raw(`alter table audit add column ${column} text not null default ''`);
  await knex.schema.createTable('audit_head', (table) => {
    table.integer('id').primary();
    table.text('hash').notNullable();
  });
  let hash = '';
  for (const { id, at, actor, action, subject, detail } of await knex('audit').orderBy('id')) {
    const salt = randomBytes(16).toString('hex');
    hash = hashOf(hash, at, actor, action, hashOf(salt, subject, detail));
    await knex('audit').where({ id }).update({ salt, hash });
  }
  if (hash) await knex('audit_head').insert({ id: 1, hash });
}

export function down() {
  throw new Error('This migration cannot be undone');
}
