// Map layers, what is known of partners' certificates, and a quick count of stale records.

/** @param {import('knex').Knex} knex */
export async function up(knex) {
  await knex.schema.createTable('map_layers', (table) => {
    table.increments('id');
    for (const name of ['name', 'type', 'attribution']) table.text(name).notNullable();
    table.text('url');
    table.text('wms_layers');
    table.text('geojson');
  });
  await knex.schema.createTable('partner_certificates', (table) => {
    table.text('partner_id').primary().references('partners.id');
    // The address at which it was seen.
    table.text('url').notNullable();
    table.text('expires_at').notNullable();
  });
  await knex.schema.alterTable('records', (table) => {
    table.index(['origin_partner_id', 'deleted', 'stand', 'id'], 'records_by_stand');
  });
}

export function down() {
  throw new Error('This migration cannot be undone');
}
