import type { Datensatz } from '../../standard/model/nachrichten.js';

export interface Rejection {
  /** The row of a list, or the position of the record in a message, from 1. */
  row: number;
  column: string | null;
  reason: string;
}

/** One row or record of a file, before it is held against the registry. */
export interface Candidate {
  row: number;
  id: string;
  /** Whether the file says when the data was last updated. */
  dated: boolean;
  /** The record, given the one that the registry has under this id; or why there is none. */
  build(stored: Datensatz | undefined): Datensatz | Rejection[];
}

export interface Source {
  candidates: Candidate[];
  rejected: Rejection[];
  /** What the person importing should know, in German. */
  notes: string[];
}
