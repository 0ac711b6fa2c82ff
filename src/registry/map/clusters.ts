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
const MOST_AT_ONE_SPOT = 30;

type Cell = Box & Position & { count: number; key: number };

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
  const cells = await pointsIn(db, criteria, view)
    .groupByRaw('floor(point.lat / ?) * 1e7 + floor(point.lon / ?)', [width / STRETCH, width])
    .countDistinct({ count: 'point.key' })
    .avg({ lat: 'point.lat', lon: 'point.lon' })
    .min({ key: 'point.key', south: 'point.lat', west: 'point.lon' })
    .max<Cell[]>({ north: 'point.lat', east: 'point.lon' });
  const single = cells.filter(({ count }) => count === 1);
  const hits = await hitsFor(
    db,
    single.map(({ key }) => key),
  );
  return {
    clusters: cells
      .filter(({ count }) => count > 1)
      .map(({ lat, lon, count, south, north, west, east }) => ({
        lat,
        lon,
        count,
        box: { south, north, west, east },
      })),
    markers: hits.map((hit, index) => {
      const { lat, lon } = single[index] as Cell;
      return { ...markerOf(hit, hit, hit.id), positions: [{ lat, lon }] };
    }),
  };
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
