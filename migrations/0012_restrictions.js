// What it takes to see a record, a message or an import: 1 for a protected facility, 2 for VS-NfD, or both.

const POINTS = 'record_points_term_band_lon_lat_key_index';
const FACILITIES = "('kritis', 'gefaehrdetesObjekt', 'risikobehafteteAnlage', 'schuetzenswerteEinrichtung')";

/** @param {import('knex').Knex} knex */
export async function up(knex) {
  for (const table of ['record_index', 'record_points'])
    await knex.raw(`alter table ${table} add column restricted integer not null default 0`);
  await knex.raw(`update record_index set restricted = 1 where kind in ${FACILITIES}`);
  await knex.raw(
    'update record_index set restricted = restricted + 2 where id in (select id from records where classified = 1)',
  );
  await knex.raw(`drop index ${POINTS}`);
  await knex.raw(`update record_points
    set restricted = (select restricted from record_index where record_index.key = record_points.key)
    where key in (select key from record_index where restricted > 0)`);
  await knex.raw(`create index ${POINTS} on record_points (term, band, lon, lat, key, restricted)`);

  for (const table of ['inbox', 'outbox', 'imports'])
    await knex.raw(`alter table ${table} add column restricted integer not null default 0`);
  for (const box of ['inbox', 'outbox']) {
    const carrying = (test) => `id in (select ${box}_id from ${box}_records where ${test})`;
    const held = (bit) => `record_id in (select id from record_index where (restricted & ${bit}) > 0)`;
    await knex.raw(
      `update ${box} set restricted = 1 where ${carrying(`kind in ${FACILITIES} or ${held(1)}`)}`,
    );
    await knex.raw(
      `update ${box} set restricted = restricted + 2 where head like '%"einstufung":%' or ${carrying(held(2))}`,
    );
  }
  // What these hold is not known. Every account so far is cleared for facilities.
  const classified = await knex('records').where({ classified: 1 }).first('id');
  await knex('inbox').where({ state: 'refused' }).update({ restricted: 1 });
  await knex('imports').update({ restricted: classified ? 3 : 1 });
  // A receipt may quote what it answers.
  await knex.raw(`update outbox set restricted = (select restricted from inbox where inbox.id = outbox.receipt_for)
    where receipt_for is not null`);
  await knex.raw('alter table inbox add column receipt_for integer');
  await knex.raw('create index inbox_receipt_for on inbox (receipt_for) where receipt_for is not null');
  for (const { id, head } of await knex('inbox').whereIn('type', ['0111', '0112']).whereNotNull('head')) {
    const { quittierteNachricht, fehlerhafteNachricht = quittierteNachricht } = JSON.parse(head);
    const answered = await knex('outbox')
      .where({ message_id: fehlerhafteNachricht.toLowerCase() })
      .first('id', 'restricted');
    if (answered)
      await knex('inbox').where({ id }).update({ receipt_for: answered.id, restricted: answered.restricted });
  }
}

export function down() {
  throw new Error('This migration cannot be undone');
}
