// Imported code lists. A version never changes once it is stored.

/** @param {import('knex').Knex} knex */
export async function up(knex) {
  await knex.schema.createTable('code_lists', (table) => {
    table.increments('id');
    for (const name of ['uri', 'version', 'name', 'title', 'columns', 'digest', 'imported_at', 'imported_by'])
      table.text(name).notNullable();
    table.integer('row_count').notNullable();
    table.integer('active').notNullable();
    // When it last became active; null if it never was.
    table.text('activated_at');
    table.unique(['uri', 'version']);
    table.unique(['uri'], { predicate: knex.whereRaw('active = 1') });
  });
  await knex.schema.createTable('code_list_entries', (table) => {
    table.integer('list_id').notNullable().references('code_lists.id');
    table.text('code').notNullable();
    table.integer('position').notNullable();
    table.text('name').notNullable();
    table.text('search_text').notNullable();
    // JSON: the values of the other columns, by their names.
    table.text('more').notNullable();
    table.primary(['list_id', 'code']);
  });
}

export function down() {
  throw new Error('This migration cannot be undone');
}
