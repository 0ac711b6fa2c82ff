// What it takes to see a record, in the search index: 1 for a protected facility, 2 for VS-NfD, or both.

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
}

export function down() {
  throw new Error('This migration cannot be undone');
}
