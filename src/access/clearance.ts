/** What a user may see beyond ordinary resources. Clearances are apart from roles. */
import type { Role } from './roles.js';

export const CLEARANCES = ['protected', 'vs-nfd'] as const;

export type Clearance = (typeof CLEARANCES)[number];

export const CLEARANCE_LABELS: Record<Clearance, string> = {
  protected: 'Schützenswerte Einrichtungen',
  'vs-nfd': 'VS-NfD',
};

export type Clearances = readonly Clearance[];

/** Whoever is shown something. The operator at the command line has no list, and sees everything. */
export interface Viewer {
  clearances?: Clearances;
}

/** An administrator can download a backup, which holds everything, and so has every clearance. */
export function clearancesOf(role: Role, granted: Clearances): Clearances {
  return role === 'admin' ? CLEARANCES : granted;
}

/** Each once, in the order of `CLEARANCES`. */
export const inOrder = (clearances: Clearances): Clearances =>
  CLEARANCES.filter((clearance) => clearances.includes(clearance));
