/** In which Land a position lies, by the built-in borders. */
import { booleanPointInPolygon } from '@turf/boolean-point-in-polygon';
import type { Polygon } from 'geojson';
import { builtInLaender } from './built-in.js';
import { boxAround, type Box, type Position } from './position.js';

/** How far off the built-in borders may be. */
const BORDER_ERROR_KM = 3;

let areas: { land: string; polygon: Polygon; box: Box }[] | undefined;

/** Smallest first, so that Berlin is found before Brandenburg around it. */
function loadAreas(): NonNullable<typeof areas> {
  const all = builtInLaender().flatMap(({ land, polygons }) =>
    polygons.map((coordinates) => {
      const [lons, lats] = [0, 1].map((axis) => coordinates.flat().map((point) => point[axis] ?? 0)) as [
        number[],
        number[],
      ];
      const box = {
        west: Math.min(...lons),
        east: Math.max(...lons),
        south: Math.min(...lats),
        north: Math.max(...lats),
      };
      return { land, polygon: { type: 'Polygon' as const, coordinates }, box };
    }),
  );
  return all.sort((a, b) => a.box.east - a.box.west - (b.box.east - b.box.west));
}

/** `among` spares the test of other Länder's borders. */
export function landAt({ lat, lon }: Position, among?: readonly string[]): string | undefined {
  for (const { land, polygon, box } of (areas ??= loadAreas())) {
    if (
      lon < box.west ||
      lon > box.east ||
      lat < box.south ||
      lat > box.north ||
      among?.includes(land) === false
    )
      continue;
    if (booleanPointInPolygon([lon, lat], polygon)) return land;
  }
  return undefined;
}

/** The position, and eight points around it. */
function pointsAround(position: Position, km: number): Position[] {
  const { south, north, west, east } = boxAround(position, km);
  return [position.lat, south, north].flatMap((lat) =>
    [position.lon, west, east].map((lon) => ({ lat, lon })),
  );
}

/** The Länder in which the position may lie, given the borders' error; the likeliest first. */
export function laenderAround(position: Position): string[] {
  return [...new Set(pointsAround(position, BORDER_ERROR_KM).flatMap((point) => landAt(point) ?? []))];
}

/** Generously, for the borders' error and for islands that they lack. */
export function liesIn(position: Position, laender: readonly string[]): boolean {
  const isInside = (point: Position): boolean => landAt(point, laender) !== undefined;
  return isInside(position) || [BORDER_ERROR_KM, 10].some((km) => pointsAround(position, km).some(isInside));
}
