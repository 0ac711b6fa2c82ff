import { distance } from '@turf/distance';

/** WGS 84, in degrees. */
export interface Position {
  lat: number;
  lon: number;
}

/** The sphere that turf measures on. */
export const EARTH_RADIUS_KM = 6371.0088;

/** A tenth of a micrometre: more than SQL's and turf's rounding differ by, so the very edge of a radius is inside. */
export const EDGE_KM = 1e-10;

export const toRadians = (degrees: number): number => (degrees * Math.PI) / 180;

export function distanceKm(from: Position, to: Position): number {
  return distance([from.lon, from.lat], [to.lon, to.lat]);
}

/** The distance to the nearest of several points; null if there is none. */
export function nearestKm(from: Position, points: readonly Position[]): number | null {
  return points.length === 0
    ? null
    : points.reduce((least, point) => Math.min(least, distanceKm(from, point)), Infinity);
}

export function isOnEarth({ lat, lon }: Position): boolean {
  return Math.abs(lat) <= 90 && Math.abs(lon) <= 180;
}

/** Generously: the point is to tell latitude from longitude. */
export function isNearGermany({ lat, lon }: Position): boolean {
  return lat >= 47 && lat <= 56 && lon >= 5 && lon <= 16;
}

/** Good enough for points that lie close together. */
export function middleOf(points: readonly Position[]): Position {
  const mean = (axis: keyof Position): number =>
    points.reduce((sum, point) => sum + point[axis], 0) / points.length;
  return { lat: mean('lat'), lon: mean('lon') };
}

export interface Box {
  south: number;
  north: number;
  west: number;
  east: number;
}

/** Holds the whole circle. At a pole or the date line it goes all the way round. */
export function boxAround({ lat, lon }: Position, radiusKm: number): Box {
  const angle = (radiusKm / EARTH_RADIUS_KM) * 1.000001 + 1e-9;
  const reach = (angle * 180) / Math.PI;
  const [south, north] = [Math.max(-90, lat - reach), Math.min(90, lat + reach)];
  const width = (Math.asin(Math.sin(angle) / Math.cos(toRadians(lat))) * 180) / Math.PI;
  const wraps = south === -90 || north === 90 || !(Math.abs(lon) + width < 180);
  return { south, north, west: wraps ? -180 : lon - width, east: wraps ? 180 : lon + width };
}

/** `52,52000 N, 13,40500 O`, with a word of warning where the two may have been swapped. */
export function formatPosition({ lat, lon }: Position): string {
  const text = (degrees: number): string => Math.abs(degrees).toFixed(5).replace('.', ',');
  return `${text(lat)} ${lat < 0 ? 'S' : 'N'}, ${text(lon)} ${lon < 0 ? 'W' : 'O'}${isNearGermany({ lat, lon }) ? '' : ' (nicht in Deutschland)'}`;
}

/** How far away a place may be and still lend a position its name. */
export const NEARBY_KM = 15;

export function nearestNearby<T extends Position>(position: Position, places: readonly T[]): T | undefined {
  const { south, north, west, east } = boxAround(position, NEARBY_KM);
  const near = places.filter(({ lat, lon }) => lat >= south && lat <= north && lon >= west && lon <= east);
  return near.sort((a, b) => distanceKm(a, position) - distanceKm(b, position))[0];
}
