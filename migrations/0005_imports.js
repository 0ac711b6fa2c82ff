// Imports, what makes a list's rows known again in its next edition, and what staff save for next time.

/** @param {import('knex').Knex} knex */
export async function up(knex) {
  await knex.schema.createTable('imports', (table) => {
    table.increments('id');
    for (const name of ['file_name', 'state', 'created_at', 'created_by']) table.text(name).notNullable();
    for (const name of ['applied_at', 'applied_by', 'undone_at', 'undone_by']) table.text(name);
    // JSON: what the person chose, the counts, and what an undo did.
    for (const name of ['choices', 'counts', 'undo']) table.text(name);
  });
  await knex.schema.createTable('import_bodies', (table) => {
    table.integer('import_id').primary().references('imports.id');
    // The file is kept only until it is imported. The report is gzipped JSON.
    table.binary('bytes');
    table.binary('report');
  });
  await knex.schema.createTable('import_traits', (table) => {
    table.text('record_id').primary().references('records.id');
    table.text('kind').notNullable();
    table.index(['kind', 'record_id']);
    table.text('traits').notNullable();
  });
  // For an undo: what the traits were before an import changed them; null if there were none.
  await knex.schema.createTable('import_replaced_traits', (table) => {
    table.integer('import_id').notNullable().references('imports.id');
    table.text('record_id').notNullable();
    table.text('traits');
    table.primary(['import_id', 'record_id']);
  });
  await knex.schema.createTable('import_stands', (table) => {
    table.text('record_id').notNullable().references('records.id');
    table.integer('version').notNullable();
    table.double('stand').notNullable();
    table.primary(['record_id', 'version']);
  });
  await knex.schema.createTable('import_mappings', (table) => {
    table.text('name').primary();
    for (const name of ['mapping', 'saved_at', 'saved_by']) table.text(name).notNullable();
  });
  await knex.schema.createTable('capability_words', (table) => {
    table.text('key').primary();
    table.text('word').notNullable();
    table.text('codes').notNullable();
  });
}

export function down() {
  throw new Error('This migration cannot be undone');
}
