/** What it takes to see a record. Whoever lacks it is not shown the record, nor any message or import that has it. */
import type { Knex } from 'knex';
import { CLEARANCE_LABELS, CLEARANCES, type Clearance, type Viewer } from '../access/clearance.js';
import type { Transaction } from '../db/database.js';
import { kindNamed } from '../standard/kinds.js';

export const RESTRICTION: Record<Clearance, number> = { protected: 1, 'vs-nfd': 2 };

export interface Restrictable {
  kind: string;
  classified: number | boolean;
}

/** The column `restricted` of the search index. Messages and imports have one too. */
export const restrictionOf = ({ kind, classified }: Restrictable): number =>
  (kindNamed(kind)?.facility ? RESTRICTION.protected : 0) + (classified ? RESTRICTION['vs-nfd'] : 0);

export const restrictionOfAll = (records: readonly { kind: string }[]): number =>
  records.reduce((bits, { kind }) => bits | restrictionOf({ kind, classified: false }), 0);

/** The restrictions that someone is cleared for. */
export const clearedBits = ({ clearances = CLEARANCES }: Viewer): number =>
  clearances.reduce((bits, one) => bits | RESTRICTION[one], 0);

/** Those that hide something from them. */
export const hiddenBits = (viewer: Viewer): number => clearedBits({}) ^ clearedBits(viewer);

export const maySee = (viewer: Viewer, record: Restrictable): boolean =>
  (restrictionOf(record) & hiddenBits(viewer)) === 0;

/** Narrows a query to the rows of `table` that the viewer may see. */
export function visible(query: Knex.QueryBuilder, table: string, viewer: Viewer): Knex.QueryBuilder {
  const hidden = hiddenBits(viewer);
  return hidden ? query.whereRaw(`(${table}.restricted & ${hidden}) = 0`) : query;
}

/** Why someone may not write a record, in German; nothing if they may. */
export function lackedFor(viewer: Viewer, record: Restrictable): string | undefined {
  const lacked = CLEARANCES.find((one) => RESTRICTION[one] & restrictionOf(record) & hiddenBits(viewer));
  return (
    lacked &&
    `Ihr Konto ist für „${CLEARANCE_LABELS[lacked]}“ nicht freigeschaltet. Das kann die Administration ändern.`
  );
}

export const KEY_HIDDEN =
  'Der Datensatz ist schon im Bestand, aber Ihr Konto ist für ihn nicht freigeschaltet.';

const BOXES = ['inbox', 'outbox'] as const;

/** New messages take on the restrictions of the records that they concern, which a review shows beside theirs. */
export async function restrictAsHeld(
  transaction: Transaction,
  box: (typeof BOXES)[number],
  ids: readonly number[],
): Promise<void> {
  const bits = Object.values(RESTRICTION).map((bit) => `max(facts.restricted & ${bit})`);
  const from = `from ${box}_records as carried cross join record_index as facts
    where carried.${box}_id = ${box}.id and facts.id = carried.record_id and facts.restricted > 0`;
  await transaction.raw(
    `update ${box} set restricted = restricted | (select ${bits.join(' + ')} ${from})
      where id in (${ids.join()}) and exists (select 1 ${from})`,
  );
}

/** The other way round, for one batch of records that have just become restricted. A message stays so for good. */
export async function restrictMessages(
  transaction: Transaction,
  records: readonly { id: string; restricted: number }[],
): Promise<void> {
  for (const bit of Object.values(RESTRICTION)) {
    const ids = records.filter(({ restricted }) => restricted & bit).map(({ id }) => id);
    const carrying = (box: string) =>
      transaction(`${box}_records`).whereIn('record_id', ids).select(`${box}_id`);
    for (const box of ids.length > 0 ? BOXES : [])
      for (const [column, from] of [
        ['id', box],
        ['receipt_for', box === 'inbox' ? 'outbox' : 'inbox'],
      ] as const)
        await transaction(box)
          .whereIn(column, carrying(from))
          .whereRaw(`(restricted & ${bit}) = 0`)
          .update({ restricted: transaction.raw(`restricted | ${bit}`) });
  }
}
