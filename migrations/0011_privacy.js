// Erasing a person and letting messages expire; docs/privacy.md says what goes and what stays.

/** @param {import('knex').Knex} knex */
export async function up(knex) {
  const add = (table, column) => knex.raw(`alter table ${table} add column ${column}`);
  for (const table of ['inbox', 'outbox', 'arrivals', 'imports']) {
    // 'erased' or 'expired'; null while the content is whole.
    await add(table, 'purged text');
    await add(table, 'purged_at text');
  }
  // For a blanked entry: what its salt, subject and detail hashed to.
  await add('audit', 'digest text');
  await knex.schema.createTable('erased_records', (table) => {
    table.text('erased_id').primary();
    // The version of the placeholder in `records`; 0 for a person who was never in the registry.
    table.integer('erased_version').notNullable();
    table.text('erased_at').notNullable();
  });
}

export function down() {
  throw new Error('This migration cannot be undone');
}
