/** In UCRI 1.x most of an incident travels as pairs of key and value. */
import { isOnEarth } from '../../../geo/position.js';
import type { Incident, Individual } from '../incident.js';
import { isPlain, utcTime, type Dto } from './dto.js';

type Pair = [key: string, value: string];
type Keys = Record<string, string>;

/** Each key with the path of its field. Those marked are ours; further keys are allowed. */
const INCIDENT: Keys = {
  IncidentId: 'internalId',
  IncidentStartTimeStamp: 'startTimestamp',
  IncidentFlashingLights: 'flashingLights',
  Issue: 'issue',
  MissionDestination: 'missionLocation.address.city',
  MissionPostalCode: 'missionLocation.address.postalCode',
  MissionStreet: 'missionLocation.address.street',
  MissionHouseNumber: 'missionLocation.address.houseNumber',
  MissionObject: 'missionLocation.object.name',
  MissionSuperiorObject: 'missionLocation.superiorObject.name',
  MissionFloor: 'missionLocation.floor',
  MissionDoor: 'missionLocation.room',
  MissionLatitude: 'missionLocation.coordinate.lat',
  MissionLongitude: 'missionLocation.coordinate.lon',
  // Ours.
  MissionAdditionalInfo: 'missionLocation.additionalInformation',
  AdditionalInformation: 'additionalInformation',
};

const addressKeys = (start: string, town: string): Keys => ({
  [start + town]: 'address.city',
  [`${start}PostalCode`]: 'address.postalCode',
  [`${start}Street`]: 'address.street',
  [`${start}HouseNumber`]: 'address.houseNumber',
});

export const INFORMER: Keys = {
  InformerName: 'name',
  InformerFirstName: 'surname',
  InformerReach: 'phone',
  ...addressKeys('Informer', 'City'),
};

export const PATIENT: Keys = {
  PatientLastName: 'name',
  PatientFirstName: 'surname',
  PatientDateOfBirth: 'dateOfBirth',
  PatientGender: 'gender',
  HealthInsuranceCompany: 'healthInsuranceInformation.healthInsuranceCompany',
  HealthInsuranceCompanyNumber: 'healthInsuranceInformation.healthInsuranceCompanyNumber',
  InsuranceNumber: 'healthInsuranceInformation.insuranceNumber',
  ...addressKeys('Patient', 'Location'),
};

const decimal = (text: string): number | undefined =>
  /^-?\d+([.,]\d+)?$/.test(text.trim()) ? Number(text.replace(',', '.')) : undefined;

/** A value that cannot be read stays among the further ones, so that it neither refuses the incident nor is lost. */
const READERS: Record<string, (text: string) => unknown> = {
  lat: decimal,
  lon: decimal,
  startTimestamp: utcTime,
  flashingLights: (text) => (/^(true|false)$/i.test(text) ? /^t/i.test(text) : undefined),
  gender: (text) => ['Male', 'Female', 'Diverse'].find((one) => one.toLowerCase() === text.toLowerCase()),
};

export const pairsIn = (dto: Dto): Pair[] =>
  dto.all('appendices').flatMap((one): Pair[] => {
    const value = one.text('value');
    return value === undefined ? [] : [[one.text('key') ?? '', value]];
  });

/** Adds to `further` what has no field. */
function fieldsFrom(pairs: Pair[], keys: Keys, further: Pair[]): object {
  const [tree, paths] = [{}, new Map(Object.entries(keys).map(([key, path]) => [key.toLowerCase(), path]))];
  for (const [key, text] of pairs) {
    const steps = paths.get(key.toLowerCase())?.split('.') ?? [];
    const name = steps.pop();
    const value = name && (READERS[name] ?? String)(text);
    if (name && value !== undefined && paths.delete(key.toLowerCase())) {
      const parent = steps.reduce<Record<string, unknown>>(
        (node, step) => (node[step] ??= {}) as typeof node,
        tree,
      );
      parent[name] = value;
    } else further.push([key, text]);
  }
  return tree;
}

export function personFrom(dto: Dto, keys: Keys): Individual {
  const further: Pair[] = [];
  const fields = fieldsFrom(pairsIn(dto), keys, further);
  return { name: '', ...fields, additionalInformation: pairsText(further) || undefined };
}

export const pairsText = (pairs: Pair[]): string => pairs.map((pair) => pair.join(': ')).join('; ');

export function particularsFrom(
  pairs: Pair[],
  further: Pair[],
): Pick<Incident, 'missionLocation' | 'internalId'> {
  const fields: Pick<Incident, 'missionLocation'> = {
    missionLocation: {},
    ...fieldsFrom(pairs, INCIDENT, further),
  };
  const { coordinate } = fields.missionLocation;
  // Systems without a position send zeros.
  if (coordinate && !(isOnEarth(coordinate) && coordinate.lat !== 0)) {
    further.push(['Koordinaten (unbrauchbar)', Object.values(coordinate).join(', ')]);
    delete fields.missionLocation.coordinate;
  }
  return fields;
}

function leavesOf(value: unknown, path: string): Pair[] {
  if (isPlain(value)) return [[path, String(value)]];
  return Object.entries(value ?? {}).flatMap(([name, field]) =>
    leavesOf(field, path ? `${path}.${name}` : name),
  );
}

const WRITERS: Record<string, (text: string) => string> = {
  gender: (text) => text.toLowerCase(),
  startTimestamp: (text) => new Date(text).toISOString(),
};

/** A field that has no key goes under its path, since the person who confirms has seen it. */
export function appendicesOf(fields: object, keys: Keys = INCIDENT): { key: string; value: string }[] {
  return leavesOf(fields, '').map(([path, text]) => ({
    key: Object.keys(keys).find((key) => keys[key] === path) ?? path,
    value: WRITERS[path]?.(text) ?? text,
  }));
}
