/** The towns and borders that come with xkat. The build cuts them out of GeoNames and Natural Earth. */
import { readFileSync } from 'node:fs';
import { nearestNearby, type Position } from './position.js';

export interface Town extends Position {
  name: string;
  /** Such as `DE-BB`. */
  land: string;
}

export interface Country {
  germany: boolean;
  /** Polygons, of rings, of `[lat, lon]`. */
  polygons: [number, number][][][];
}

const load = (name: string): unknown =>
  JSON.parse(readFileSync(new URL(`../../dist/geography/${name}.json`, import.meta.url), 'utf8'));

let towns: Town[] | undefined;

export function builtInTowns(): readonly Town[] {
  return (towns ??= (load('towns') as [string, string, number, number][]).map(([name, land, lat, lon]) => ({
    name,
    land,
    lat,
    lon,
  })));
}

export function builtInBorders(): Country[] {
  return load('borders') as Country[];
}

export function nearestTown(position: Position): Town | undefined {
  return nearestNearby(position, builtInTowns());
}
