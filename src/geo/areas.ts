/** In which Land a position lies, by the built-in borders. */
import { booleanPointInPolygon } from '@turf/boolean-point-in-polygon';
import type { Polygon } from 'geojson';
import { builtInLaender } from './built-in.js';
import { boxAround, type Position } from './position.js';

/** How far off the built-in borders may be. */
export const BORDER_ERROR_KM = 3;

let areas: { land: string; polygon: Polygon }[] | undefined;

/** Smallest first, so that Berlin is found before Brandenburg around it. */
function loadAreas(): NonNullable<typeof areas> {
  const all = builtInLaender().flatMap(({ land, polygons }) =>
    polygons.map((coordinates) => {
      const [lons, lats] = [0, 1].map((axis) => coordinates.flat().map((point) => point[axis] ?? 0)) as [
        number[],
        number[],
      ];
      const bbox = [Math.min(...lons), Math.min(...lats), Math.max(...lons), Math.max(...lats)] as const;
      const polygon: Polygon = { type: 'Polygon', coordinates, bbox: [...bbox] };
      return { land, polygon, width: bbox[2] - bbox[0] };
    }),
  );
  return all.sort((a, b) => a.width - b.width);
}

export function landAt({ lat, lon }: Position): string | undefined {
  return (areas ??= loadAreas()).find(({ polygon }) => booleanPointInPolygon([lon, lat], polygon))?.land;
}

/** The Länder at the position, first, and at eight points around it. */
export function laenderAround(position: Position, km = BORDER_ERROR_KM): string[] {
  const { south, north, west, east } = boxAround(position, km);
  const around = [position.lat, south, north].flatMap((lat) =>
    [position.lon, west, east].map((lon) => ({ lat, lon })),
  );
  return [...new Set(around.flatMap((point) => landAt(point) ?? []))];
}

/** Generously, for the borders' error and for islands that they lack. */
export function liesIn(position: Position, laender: readonly string[]): boolean {
  const isOne = (land: string | undefined): boolean => land !== undefined && laender.includes(land);
  return (
    isOne(landAt(position)) || [BORDER_ERROR_KM, 10].some((km) => laenderAround(position, km).some(isOne))
  );
}
