/** A record as a search shows it: how far, how soon, how fresh, and whom to call. */
import { selectAll } from '../../db/batches.js';
import type { Queries } from '../../db/database.js';
import { nearestKm, type Position } from '../../geo/position.js';
import type { Datensatz } from '../../standard/model/nachrichten.js';
import { isFacility } from '../../standard/record.js';
import { instantOf } from '../../standard/time.js';
import type { Placement } from '../places/placement.js';
import type { RecordRow } from '../store.js';
import { recordView, withOrigin, type OriginColumns, type RecordView } from '../views.js';
import type { IndexRow } from './index-rows.js';

export interface HitFacts {
  /** To its nearest point; null without a place to measure from, or without a position. */
  distanceKm: number | null;
  /** In WGS 84. Empty if it cannot be placed. */
  positions: Position[];
  /** The position is that of its PLZ or town. */
  approximate: boolean;
  leadTimeHours: number | null;
  /** Whole days since its `aktualisierungsstand`. */
  ageDays: number;
  /** The Anforderungsstelle. */
  contact: { name: string; phones: { kind: string; number: string }[] };
}

export type Hit = RecordView & HitFacts;

const DAY_MS = 24 * 60 * 60_000;

export function hitFacts(
  record: Datensatz,
  { by, points }: Placement,
  center: Position | undefined,
): HitFacts {
  const { aktualisierungsstand, anforderungsstelle } = record.stammdaten;
  const leadTime = isFacility(record) ? undefined : record.stammdaten.faehigkeit.vorlaufzeit;
  return {
    distanceKm: center ? nearestKm(center, points) : null,
    positions: points,
    approximate: by === 'postcode' || by === 'town',
    leadTimeHours: leadTime === undefined ? null : Number(leadTime),
    ageDays: Math.max(0, Math.floor((Date.now() - instantOf(aktualisierungsstand)) / DAY_MS)),
    contact: {
      name: anforderungsstelle.bezeichnung,
      phones: anforderungsstelle.erreichbarkeit.telefon.map(({ art, nummer }) => ({
        kind: art.code,
        number: nummer,
      })),
    },
  };
}

type Row = RecordRow & OriginColumns & Pick<IndexRow, 'key' | 'placed_by' | 'points'>;

/** The records with these keys of the index, in the same order. */
export async function hitsFor(db: Queries, keys: readonly number[], center?: Position): Promise<Hit[]> {
  const rows = await selectAll(keys, (batch) =>
    withOrigin(db, 'records')
      .join('record_index as facts', 'facts.id', 'records.id')
      .whereIn('facts.key', batch)
      .select<Row[]>('facts.key', 'facts.placed_by', 'facts.points'),
  );
  const byKey = new Map(rows.map((row) => [row.key, row]));
  return keys.map((key) => {
    const row = byKey.get(key) as Row;
    const view = recordView(row);
    return {
      ...view,
      ...hitFacts(view, { by: row.placed_by, points: JSON.parse(row.points) as Position[] }, center),
    };
  });
}
