// OSCI, e-mail and data carriers; certificates; the mark VS-NfD.

/** @param {import('knex').Knex} knex */
export async function up(knex) {
  const add = (table, column) => knex.raw(`alter table ${table} add column ${column}`);
  for (const table of ['records', 'record_versions'])
    await add(table, 'classified integer not null default 0');
  for (const flag of ['sealed', 'old_algorithms', 'fit_for_vs_nfd'])
    await add('partners', `${flag} integer not null default 0`);
  await add('partners', "signature_scheme text not null default 'rsa-pss'");
  await add('partners', 'receipts_released_by integer references users (id)');
  await add('inbox', "transport text not null default 'http'");
  // The name and fingerprint of the certificate that signed it.
  await add('inbox', 'signer text');
  await add('outbox', 'by_carrier integer not null default 0');
  await add('outbox', 'unsealed integer not null default 0');
  await add('outbox', 'receipt_for integer references inbox (id)');
  await knex.raw('create index outbox_receipt_for on outbox (receipt_for) where receipt_for is not null');

  await knex.schema.createTable('certificates', (table) => {
    table.increments('id');
    // 'node', 'partner' or 'intermediary', and which one.
    for (const name of ['owner', 'owner_id', 'use', 'fingerprint', 'name', 'valid_from', 'expires_at', 'pem'])
      table.text(name).notNullable();
    table.text('private_key');
    // Of the valid ones for a use, the highest is in use.
    table.integer('rank').notNullable();
    table.unique(['owner', 'owner_id', 'use', 'fingerprint']);
  });
  await knex.schema.createTable('intermediaries', (table) => {
    table.increments('id');
    table.text('url').notNullable().unique();
    table.integer('mailbox').notNullable();
    table.integer('old_algorithms').notNullable();
    table.text('signature_scheme').notNullable();
  });
  await knex.schema.createTable('mailboxes', (table) => {
    table.text('key').primary();
    table.text('emptied_at');
    table.text('problem');
    table.text('failing_since');
  });
  await knex.schema.createTable('arrivals', (table) => {
    table.increments('id');
    for (const name of ['transport', 'mailbox', 'mailbox_id', 'received_at', 'sent_at'])
      table.text(name).notNullable();
    table.text('state').notNullable().index();
    table.text('reason');
    // For one that is still in the mailbox: whether each round asks for it again.
    table.integer('fetch_again').notNullable().defaultTo(0);
    table.integer('openings').notNullable().defaultTo(0);
    table.text('partner_id').references('partners.id');
    table.integer('inbox_id').references('inbox.id');
    table.unique(['mailbox', 'mailbox_id']);
  });
  await knex.schema.createTable('arrival_bodies', (table) => {
    table.integer('arrival_id').primary().references('arrivals.id');
    table.binary('bytes').notNullable();
  });
  await knex.schema.createTable('process_cards', (table) => {
    table.increments('id');
    table.integer('outbox_id').notNullable().references('outbox.id');
    // The intermediary, its id for the delivery, and the fingerprint of the key with which we were its client.
    for (const name of ['url', 'card_id', 'client', 'created_at']) table.text(name).notNullable();
    table.text('forwarded_at');
    table.text('received_at').index();
  });
}

export function down() {
  throw new Error('This migration cannot be undone');
}
