// Requests (0103) and their answers. No foreign keys: adding one would make knex rebuild the tables.

/** @param {import('knex').Knex} knex */
export async function up(knex) {
  await knex.schema.createTable('requests', (table) => {
    table.increments('id');
    table.text('summary').notNullable();
    table.text('unexpressed').notNullable();
    table.text('created_at').notNullable();
    table.text('created_by').notNullable();
  });
  await knex.schema.alterTable('outbox', (table) => {
    table.text('head');
    table.integer('request_id').index();
    table.integer('answers_inbox_id').index();
    table.text('declined');
  });
  await knex.schema.alterTable('inbox', (table) => {
    table.integer('request_id').index();
  });
}

export function down() {
  throw new Error('This migration cannot be undone');
}
