// Times are ISO 8601 text in UTC and flags are 0 or 1, so that every database returns them alike.

/** @param {import('knex').Knex} knex */
export async function up(knex) {
  await createAccess(knex);
  await createPartners(knex);
  await createInbox(knex);
  await createRegistry(knex);
  await createOutbox(knex);
}

export function down() {
  throw new Error('The first migration cannot be undone');
}

async function createAccess(knex) {
  await knex.schema.createTable('settings', (table) => {
    table.text('key').primary();
    table.text('value').notNullable();
  });
  await knex.schema.createTable('users', (table) => {
    table.increments('id');
    table.text('name').notNullable();
    table.text('name_key').notNullable().unique();
    table.text('role').notNullable();
    table.text('password_hash').notNullable();
    table.integer('disabled').notNullable().defaultTo(0);
    table.text('created_at').notNullable();
  });
  await knex.schema.createTable('sessions', (table) => {
    table.text('token_hash').primary();
    table.integer('user_id').notNullable().references('users.id');
    table.text('csrf_token').notNullable();
    table.text('expires_at').notNullable();
  });
  await knex.schema.createTable('sign_in_attempts', (table) => {
    table.text('key').primary();
    table.integer('count').notNullable();
    table.text('last_at').notNullable().index();
  });
  await knex.schema.createTable('audit', (table) => {
    table.increments('id');
    table.text('at').notNullable();
    table.text('actor').notNullable();
    table.text('action').notNullable();
    table.text('subject').notNullable();
    table.text('detail').notNullable();
  });
}

async function createPartners(knex) {
  await knex.schema.createTable('partners', (table) => {
    table.text('id').primary();
    table.text('name').notNullable();
    table.text('level').notNullable();
    table.text('transport').notNullable();
    table.text('url');
    table.integer('allow_plain_http').notNullable();
    table.text('token_hash').notNullable().unique();
    table.text('remote_token');
    table.text('withheld').notNullable();
    table.integer('disabled').notNullable();
  });
}

async function createInbox(knex) {
  await knex.schema.createTable('inbox', (table) => {
    table.increments('id');
    table.text('partner_id').notNullable().references('partners.id');
    table.text('message_id');
    // The nachrichtenID in lower case; null for a refused message, which does not use up its id.
    table.text('message_key').unique();
    table.text('type');
    table.text('state').notNullable().index();
    table.text('received_at').notNullable();
    table.text('sha256').notNullable().index();
    table.text('content_digest');
    table.integer('record_count').notNullable();
    table.text('head');
    table.text('findings').notNullable();
    table.text('receipt');
  });
  await knex.schema.createTable('inbox_bodies', (table) => {
    table.integer('inbox_id').primary().references('inbox.id');
    table.binary('bytes').notNullable();
  });
  await knex.schema.createTable('inbox_records', (table) => {
    table.integer('inbox_id').notNullable().references('inbox.id');
    table.text('record_id').notNullable().index();
    table.integer('position').notNullable();
    summaryColumns(table);
    table.text('decision');
    table.text('decided_status');
    table.integer('decided_against');
    table.text('decided_by');
    table.text('decided_at');
    table.text('content').notNullable();
    table.primary(['inbox_id', 'record_id']);
  });
}

function summaryColumns(table) {
  table.text('name').notNullable();
  table.text('kind').notNullable();
  table.text('place').notNullable();
  table.double('stand').notNullable();
  table.text('digest').notNullable();
}

function versionColumns(table) {
  table.integer('version').notNullable();
  table.integer('deleted').notNullable();
  table.integer('never_share').notNullable();
  table.text('origin_partner_id').references('partners.id');
  table.integer('origin_inbox_id').references('inbox.id');
  table.text('changed_at').notNullable();
  table.text('changed_by').notNullable();
}

async function createRegistry(knex) {
  await knex.schema.createTable('records', (table) => {
    table.text('id').primary();
    summaryColumns(table);
    versionColumns(table);
    table.text('content').notNullable();
  });
  await knex.schema.createTable('record_versions', (table) => {
    table.text('record_id').notNullable().references('records.id');
    versionColumns(table);
    table.text('action').notNullable();
    table.text('content').notNullable();
    table.primary(['record_id', 'version']);
  });
}

async function createOutbox(knex) {
  await knex.schema.createTable('outbox', (table) => {
    table.increments('id');
    table.text('message_id').notNullable().unique();
    table.text('partner_id').notNullable().references('partners.id');
    table.text('type').notNullable();
    table.text('state').notNullable();
    table.text('sha256').notNullable();
    table.integer('size').notNullable();
    table.integer('record_count').notNullable();
    table.text('standing_withheld').notNullable();
    table.text('created_at').notNullable();
    table.text('created_by').notNullable();
    table.integer('created_by_user_id').references('users.id');
    table.text('confirmed_at');
    table.integer('confirmed_by_user_id').references('users.id');
    table.text('confirmed_sha256');
    table.text('confirmed_route');
    // The order of confirmation, which is the order of delivery.
    table.integer('sequence').unique();
    table.integer('attempts').notNullable().defaultTo(0);
    table.integer('unanswered_attempts').notNullable().defaultTo(0);
    table.text('first_attempt_at');
    table.text('waiting_since');
    table.text('next_attempt_at');
    table.text('problem');
    table.text('receipt');
    table.index(['state', 'partner_id', 'sequence']);
    // The first promise, where no bug in the program can get around it.
    table.check(
      `state in ('draft', 'cancelled') or (confirmed_by_user_id is not null and confirmed_sha256 is not null
        and confirmed_sha256 = sha256 and confirmed_route is not null and sequence is not null)`,
      [],
      'outbox_needs_confirmation',
    );
  });
  await knex.schema.createTable('outbox_bodies', (table) => {
    table.integer('outbox_id').primary().references('outbox.id');
    table.binary('bytes').notNullable();
  });
  await knex.schema.createTable('outbox_records', (table) => {
    table.integer('outbox_id').notNullable().references('outbox.id');
    table.text('record_id').notNullable().references('records.id').index();
    table.integer('position').notNullable();
    summaryColumns(table);
    table.integer('record_version').notNullable();
    table.text('source_digest').notNullable();
    table.text('origin_partner_id').references('partners.id');
    table.integer('private_numbers').notNullable();
    table.text('omit').notNullable();
    table.text('removed').notNullable();
    table.text('content').notNullable();
    table.primary(['outbox_id', 'record_id']);
  });
  await knex.schema.createTable('outbox_events', (table) => {
    table.increments('id');
    table.integer('outbox_id').notNullable().references('outbox.id').index();
    table.text('at').notNullable();
    table.text('event').notNullable();
    table.text('actor');
    table.text('detail');
  });
}
