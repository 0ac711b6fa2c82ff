// The search index and the imported places; src/registry/search/index-rows.ts says what the columns hold.

/** @param {import('knex').Knex} knex */
export async function up(knex) {
  await knex.schema.createTable('record_index', (table) => {
    table.increments('key');
    table.text('id').notNullable().unique().references('records.id');
    for (const name of ['deleted', 'never_share', 'self_sufficient', 'around_the_clock'])
      table.integer(name).notNullable();
    for (const name of ['origin_partner_id', 'regionalschluessel', 'parent_id']) table.text(name);
    for (const name of [
      'kind',
      'terms',
      'land',
      'postcode',
      'town_key',
      'placed_by',
      'points',
      'numbers',
      'sort_key',
      'search_text',
    ]) {
      table.text(name).notNullable();
    }
    table.index(['sort_key', 'id']);
    table.index('postcode');
    table.index('parent_id', undefined, { predicate: knex.whereNotNull('parent_id') });
  });
  await knex.schema.createTable('record_points', (table) => {
    table.integer('key').notNullable().index();
    table.text('term').notNullable();
    table.integer('band').notNullable();
    table.double('lon').notNullable();
    table.double('lat').notNullable();
    // Holds every column, so that a search by place reads nothing but this index.
    table.index(['term', 'band', 'lon', 'lat', 'key']);
  });
  await knex.schema.createTable('places', (table) => {
    table.text('postcode').notNullable().index();
    table.text('name').notNullable();
    table.text('name_key').notNullable().index();
    table.text('land').notNullable();
    table.text('district').notNullable();
    table.integer('bulk').notNullable();
    table.double('lat').notNullable().index();
    table.double('lon').notNullable();
  });
}

export function down() {
  throw new Error('This migration cannot be undone');
}
