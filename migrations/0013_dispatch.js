// Dispatch centres: catalogues, mappings, and the requests and incidents with their messages.

/** @param {import('knex').Knex} knex */
export async function up(knex) {
  await knex.raw('alter table partners add column remote_client_id text');
  await knex.raw("alter table partners add column app_version text not null default '1.0'");
  await knex.raw('alter table inbox add column case_id integer');
  await knex.raw('alter table requests add column case_id integer');
  await knex.schema.createTable('dispatch_tokens', (table) => {
    table.text('token_hash').primary();
    table.text('partner_id').notNullable().references('partners.id');
    table.text('secret_hash').notNullable();
    table.text('expires_at').notNullable();
  });
  await createCatalogues(knex);
  await createCases(knex);
}

export function down() {
  throw new Error('This migration cannot be undone');
}

async function createCatalogues(knex) {
  await knex.schema.createTable('catalogues', (table) => {
    table.increments('id');
    table.text('kind').notNullable();
    // Null for ours.
    table.text('partner_id').references('partners.id');
    table.text('version').notNullable();
    table.text('digest').notNullable();
    table.integer('size').notNullable();
    table.integer('released').notNullable().defaultTo(0);
    table.text('changed_at').notNullable();
    table.text('changed_by').notNullable();
    table.text('entries').notNullable();
  });
  await knex.schema.createTable('catalogue_releases', (table) => {
    table.text('partner_id').notNullable().references('partners.id');
    table.text('kind').notNullable();
    table.integer('catalogue_id').notNullable().references('catalogues.id');
    table.text('recipient').notNullable();
    table.text('released_at').notNullable();
    table.integer('released_by_user_id').notNullable().references('users.id');
    table.primary(['partner_id', 'kind']);
  });
  await knex.schema.createTable('catalogue_capabilities', (table) => {
    table.text('kind').notNullable();
    table.text('abbreviation').notNullable();
    table.text('codes').notNullable();
    table.primary(['kind', 'abbreviation']);
  });
  await knex.schema.createTable('catalogue_mappings', (table) => {
    table.text('partner_id').notNullable().references('partners.id');
    table.text('kind').notNullable();
    table.text('theirs').notNullable();
    table.text('ours').notNullable();
    // As their catalogue had it when the pair was set; null if it had no such entry.
    table.text('their_description');
    table.text('set_by').notNullable();
    table.primary(['partner_id', 'kind', 'theirs']);
  });
}

async function createCases(knex) {
  await knex.schema.createTable('dispatch_cases', (table) => {
    table.increments('id');
    table.text('partner_id').notNullable().references('partners.id');
    table.text('direction').notNullable();
    table.text('type').notNullable();
    table.text('shared_id').notNullable().index();
    table.text('state').notNullable().index();
    table.text('created_at').notNullable();
    table.integer('ended_here').notNullable().defaultTo(0);
    table.text('erased_at');
    table.text('incident').notNullable();
  });
  // Of our own requests only, since UCRI2's answers name nothing else.
  await knex.schema.createTable('dispatch_items', (table) => {
    table.text('request_id').primary();
    table.integer('case_id').notNullable().references('dispatch_cases.id');
  });
  await knex.schema.createTable('dispatch_messages', (table) => {
    table.increments('id');
    table.text('partner_id').references('partners.id');
    table.integer('case_id').references('dispatch_cases.id').index();
    table.text('direction').notNullable();
    table.text('kind');
    table.text('state').notNullable().index();
    table.integer('unread').notNullable().defaultTo(0).index();
    table.text('message_id').index();
    table.text('sha256').notNullable().index();
    table.text('created_at').notNullable();
    table.text('created_by');
    table.integer('created_by_user_id').references('users.id');
    table.text('withheld').notNullable().defaultTo('[]');
    table.integer('confirmed_by_user_id').references('users.id');
    table.text('confirmed_sha256');
    table.text('confirmed_route');
    table.integer('sequence').index();
    table.integer('attempts').notNullable().defaultTo(0);
    table.integer('calls_done').notNullable().defaultTo(0);
    table.text('waiting_since');
    table.text('next_attempt_at');
    table.text('problem');
    table.text('erased_at');
    table.text('content');
    table.text('wire');
    table.check(
      `direction = 'in' or state in ('draft', 'cancelled') or kind = 'retrieved'
        or (confirmed_by_user_id is not null and confirmed_sha256 is not null and confirmed_sha256 = sha256)`,
      [],
      'dispatch_needs_confirmation',
    );
  });
  await knex.schema.createTable('dispatch_events', (table) => {
    table.increments('id');
    table.integer('dispatch_message_id').notNullable().references('dispatch_messages.id').index();
    table.text('at').notNullable();
    table.text('event').notNullable();
    table.text('actor');
    table.text('detail');
  });
}
