/** From what staff type as a place to a position, and back to an address. */
import { closest, distance as editDistance } from 'fastest-levenshtein';
import type { Queries } from '../../db/database.js';
import { builtInTowns, nearestTown } from '../../geo/built-in.js';
import { parseCoordinates } from '../../geo/coordinates.js';
import { landName, landNamed } from '../../geo/laender.js';
import {
  boxAround,
  distanceKm,
  formatPosition,
  middleOf,
  NEARBY_KM,
  nearestNearby,
  type Position,
} from '../../geo/position.js';
import { Refusal } from '../../refusal.js';
import { quote } from '../../standard/text.js';
import type { IndexRow } from '../search/index-rows.js';
import {
  nameKey,
  rowsOfPostcodes,
  SAME_TOWN_KM,
  townsBeginning,
  type Place,
  type PlaceRow,
} from './gazetteer.js';

export interface Located extends Position {
  /** German: enough to tell it from its namesakes. */
  label: string;
}

const MOST_CHOICES = 60;

function located({ name, district, land, lat, lon }: Place): Located {
  const region = [district, landName(land)].filter((part) => part && !nameKey(part).includes(nameKey(name)));
  return { label: [name, ...region].join(', '), lat, lon };
}

/** Without an imported file, our own records with that PLZ tell where it lies. */
async function byPostcode(db: Queries, postcode: string, town: string): Promise<Located[]> {
  const all = await rowsOfPostcodes(db, [postcode]);
  const rows = [
    all.filter(({ name_key }) => name_key === nameKey(town)),
    all.filter(({ bulk }) => !bulk),
    all,
  ].find((some) => some.length > 0);
  if (rows) {
    const middle = middleOf(rows);
    const [central] = rows.toSorted((a, b) => distanceKm(a, middle) - distanceKm(b, middle));
    const oneTown = rows.every(({ name_key }) => name_key.split(' ')[0] === central?.name_key.split(' ')[0]);
    return [
      {
        label: oneTown ? `${postcode} ${central?.name ?? ''}` : `PLZ ${postcode}, ${central?.district ?? ''}`,
        ...middle,
      },
    ];
  }
  if (town) return byName(db, town);
  const known = await db<IndexRow>('record_index')
    .where({ postcode, deleted: 0 })
    .whereNot({ points: '[]' })
    .limit(100)
    .pluck('points');
  const points = known.flatMap((json) => JSON.parse(json) as Position[]);
  return points.length > 0 ? [{ label: `PLZ ${postcode} (Lage nach dem Bestand)`, ...middleOf(points) }] : [];
}

/** `Neustadt` is also `Neustadt an der Aisch`; but `Berlin` is not ambiguous for `Berlin Köpenick`. */
async function byName(db: Queries, text: string): Promise<Located[]> {
  const [name = '', ...qualifiers] = text.split(',');
  const key = nameKey(name);
  if (key === '') return [];
  const fits = (place: Place): boolean =>
    qualifiers.every(
      (part) =>
        landNamed(part) === place.land ||
        (!landNamed(part) && nameKey(place.district ?? '').includes(nameKey(part))),
    );
  const found = (await townsBeginning(db, key)).filter(
    (place) => `${nameKey(place.name)} `.startsWith(`${key} `) && fits(place),
  );
  const exact = found.filter((place) => nameKey(place.name) === key);
  const further = found.filter(
    (place) => !exact.some((town) => town === place || distanceKm(town, place) < SAME_TOWN_KM),
  );
  return [...exact, ...further.sort((a, b) => a.name.localeCompare(b.name, 'de'))].map(located);
}

/** Every place that the text can mean: coordinates, a PLZ, or a name with Land or Kreis after a comma. */
export async function findPlaces(db: Queries, text: string): Promise<Located[]> {
  const position = parseCoordinates(text);
  if (position) return [{ label: formatPosition(position), ...position }];
  const [, postcode, town = ''] = /^(?:D-?)?(\d{5})(?:\s+(\D.*))?$/i.exec(text.trim()) ?? [];
  return (postcode ? await byPostcode(db, postcode, town) : await byName(db, text)).slice(0, MOST_CHOICES);
}

export async function requirePlace(db: Queries, text: string): Promise<Located> {
  const choices = await findPlaces(db, text);
  if (choices[0] && choices.length === 1) return choices[0];
  if (choices.length > 1)
    throw new Refusal(
      'invalid',
      'PLACE_AMBIGUOUS',
      `${quote(text)} gibt es mehrmals. Wählen Sie den gemeinten Ort.`,
      { choices },
    );
  if (/\d{5}/.test(text)) {
    const reason = `Wo ${quote(text)} liegt, ist nicht bekannt. Nennen Sie den Ort, oder lassen Sie mit „xkat places import“ Postleitzahlen einlesen.`;
    throw new Refusal('invalid', 'PLACE_UNKNOWN', reason);
  }
  const similar = closest(
    text,
    builtInTowns().map(({ name }) => name),
  );
  const suggestion = editDistance(text, similar) <= text.length / 3 ? similar : undefined;
  const advice = suggestion
    ? `Meinten Sie ${suggestion}?`
    : 'Möglich sind Ortsname, Postleitzahl, Grad, UTM und UTMREF.';
  throw new Refusal('invalid', 'PLACE_UNKNOWN', `Den Ort ${quote(text)} kennt der Knoten nicht. ${advice}`, {
    suggestion,
  });
}

export interface Address {
  ort?: string;
  postleitzahl?: string;
  land?: string;
}

/** The nearest town, and its PLZ if an imported file or a record in that town gives one. */
export async function addressNear(db: Queries, position: Position): Promise<Address> {
  const { south, north, west, east } = boxAround(position, NEARBY_KM);
  const row = nearestNearby(
    position,
    await db<PlaceRow>('places')
      .where({ bulk: 0 })
      .whereBetween('lat', [south, north])
      .whereBetween('lon', [west, east]),
  );
  if (row) return { ort: row.name, postleitzahl: row.postcode, land: row.land };
  const town = nearestTown(position);
  if (!town) return {};
  const record = await db<IndexRow>('record_index')
    .where({ town_key: nameKey(town.name), land: town.land, deleted: 0 })
    .first('postcode');
  return { ort: town.name, postleitzahl: record?.postcode, land: town.land };
}
