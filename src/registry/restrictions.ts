/** What it takes to see a record. Whoever lacks it is told nothing of the record, not even that it exists. */
import { CLEARANCES, type Clearance, type Clearances } from '../access/clearance.js';
import { kindNamed } from '../standard/kinds.js';

const BITS: Record<Clearance, number> = { protected: 1, 'vs-nfd': 2 };

export interface Restrictable {
  kind: string;
  classified: number | boolean;
}

/** The column `restricted` of the search index. */
export const restrictionOf = ({ kind, classified }: Restrictable): number =>
  (kindNamed(kind)?.facility ? BITS.protected : 0) + (classified ? BITS['vs-nfd'] : 0);

/** The bits of `restricted` that hide a record. */
export const hiddenBits = (clearances: Clearances): number =>
  CLEARANCES.reduce((bits, one) => bits + (clearances.includes(one) ? 0 : BITS[one]), 0);

export const maySee = (clearances: Clearances, record: Restrictable): boolean =>
  (restrictionOf(record) & hiddenBits(clearances)) === 0;
