// Second factors, accounts of an OpenID provider, API tokens, and our client certificate.

/** @param {import('knex').Knex} knex */
export async function up(knex) {
  // An account of a provider has an empty password hash. `vouched_at` is when the provider last named its groups.
  for (const column of ['issuer', 'subject', 'vouched_at'])
    await knex.raw(`alter table users add column ${column} text`);
  await knex.raw('create unique index users_identity on users (issuer, subject)');
  await knex.raw('alter table partners add column present_certificate integer not null default 0');

  await knex.schema.createTable('second_factors', (table) => {
    table.integer('user_id').primary().references('users.id');
    table.text('secret').notNullable();
    // The time step of the last code that was taken; null until the first has proved the factor.
    table.integer('last_step');
    // JSON: the hashes of those that are unused.
    table.text('recovery_codes').notNullable();
  });
  await knex.schema.createTable('api_tokens', (table) => {
    table.increments('id');
    table.integer('user_id').notNullable().references('users.id');
    table.text('name').notNullable();
    table.text('token_hash').notNullable().unique();
    table.integer('read_only').notNullable();
    table.text('created_at').notNullable();
    table.text('expires_at');
    table.text('last_used_at');
  });
}

export function down() {
  throw new Error('This migration cannot be undone');
}
