/** The matches of a search within a view of the map, gathered so that a browser never has more than a few hundred. */
import type { Queries } from '../../db/database.js';
import type { Box, Position } from '../../geo/position.js';
import type { Criteria } from '../search/criteria.js';
import { hitsFor } from '../search/hits.js';
import { pointsIn } from '../search/spatial.js';
import { markerOf, type Marker } from './marker.js';

export interface Cluster extends Position {
  count: number;
  box: Box;
  /** In a view with few records, the sign of one of them. */
  sign?: Marker['sign'];
}

export interface Clustered {
  /** Each of at least two records. */
  clusters: Cluster[];
  /** The records that stand alone, each with the one position in question. */
  markers: Marker[];
}

const CELL_PIXELS = 56;
const TILE_PIXELS = 256;
/** A degree of latitude is this much longer on the map than one of longitude, in the middle of Germany. */
const STRETCH = 1.6;
/** Whatever view and zoom are asked for, the grid has no more cells along a side. */
const MOST_CELLS = 48;
/** So few are shown as signs, even if those touch. */
const FEW = 30;
const MOST_AT_ONE_SPOT = 30;

type Cell = Box & Position & { count: number; key: number };

/** Joins the cells that would overlap on the map, because a town lies on the line between them. */
function joined(cells: Cell[], reach: number): Cell[] {
  const kept: Cell[] = [];
  for (const cell of cells.toSorted((a, b) => b.count - a.count)) {
    const near = kept.find(({ lat, lon }) => Math.hypot((lat - cell.lat) * STRETCH, lon - cell.lon) < reach);
    if (!near) kept.push({ ...cell });
    else if (near.key !== cell.key || near.count + cell.count > 2) {
      near.count += cell.count;
      for (const side of ['south', 'west'] as const) near[side] = Math.min(near[side], cell[side]);
      for (const side of ['north', 'east'] as const) near[side] = Math.max(near[side], cell[side]);
    }
  }
  return kept;
}

async function cellsIn(db: Queries, criteria: Criteria, view: Box, width: number): Promise<Cell[]> {
  const grid = await pointsIn(db, criteria, view)
    .groupByRaw('floor(point.lat / ?) * 1e7 + floor(point.lon / ?)', [width / STRETCH, width])
    .countDistinct({ count: 'point.key' })
    .avg({ lat: 'point.lat', lon: 'point.lon' })
    .min({ key: 'point.key', south: 'point.lat', west: 'point.lon' })
    .max<Cell[]>({ north: 'point.lat', east: 'point.lon' });
  return joined(grid, width * 0.7);
}

/** The grid is fixed to the earth, so that clusters stay where they are while the map is moved. */
export async function clustersIn(
  db: Queries,
  criteria: Criteria,
  view: Box,
  zoom: number,
): Promise<Clustered> {
  const span = Math.max(view.east - view.west, (view.north - view.south) * STRETCH);
  let width = (360 / 2 ** zoom / TILE_PIXELS) * CELL_PIXELS;
  while (span / width > MOST_CELLS) width *= 2;
  const coarse = await cellsIn(db, criteria, view, width);
  const isSparse = coarse.reduce((sum, { count }) => sum + count, 0) <= FEW;
  const cells = isSparse ? await cellsIn(db, criteria, view, width / 3) : coarse;
  const signed = cells.filter(({ count }) => isSparse || count === 1);
  const hits = await hitsFor(
    db,
    signed.map(({ key }) => key),
  );
  const firsts = new Map(hits.map((hit, index) => [signed[index], markerOf(hit, hit, hit.id)]));
  const clustered: Clustered = { clusters: [], markers: [] };
  for (const cell of cells) {
    const [{ lat, lon, count, south, north, west, east }, first] = [cell, firsts.get(cell)];
    if (first && count === 1) clustered.markers.push({ ...first, positions: [{ lat, lon }] });
    else clustered.clusters.push({ lat, lon, count, box: { south, north, west, east }, sign: first?.sign });
  }
  return clustered;
}

/** The first records of a cluster that no zoom takes apart, such as the vehicles of one station. */
export async function markersIn(db: Queries, criteria: Criteria, box: Box): Promise<Marker[]> {
  const keys = await pointsIn(db, criteria, box)
    .distinct()
    .limit(MOST_AT_ONE_SPOT)
    .pluck<number[]>('point.key');
  const markers = (await hitsFor(db, keys)).map((hit) => markerOf(hit, hit, hit.id));
  return markers.sort((a, b) => a.name.localeCompare(b.name, 'de'));
}
