// Clearances, as a JSON array. Accounts from before saw protected facilities, and go on doing so.

/** @param {import('knex').Knex} knex */
export async function up(knex) {
  await knex.raw("alter table users add column clearances text not null default '[]'");
  await knex('users').update({ clearances: JSON.stringify(['protected']) });
}

export function down() {
  throw new Error('This migration cannot be undone');
}
