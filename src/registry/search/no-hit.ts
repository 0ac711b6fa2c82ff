/** Why a search found nothing, and what comes closest. */
import type { Queries } from '../../db/database.js';
import { countOf } from '../../db/paging.js';
import type { Field } from '../../standard/model/describe.js';
import { numericField } from '../../standard/numbers.js';
import { conditionsOf, factsMeeting, type Condition } from './conditions.js';
import type { Criteria, Limit } from './criteria.js';
import { hitsFor, type Hit } from './hits.js';
import { isPlaced, matching, nearestKeys } from './spatial.js';

export interface NoHit {
  /** How many records the registry has. */
  records: number;
  /**
   * The conditions in the order applied. `excluded` is how many of those left until then each ruled out;
   * `withoutIt` is how many hits there would be if it alone were dropped.
   */
  conditions: { label: string; excluded: number; withoutIt: number }[];
  /** The nearest record that meets all but the conditions of place. */
  nearest: Hit | null;
}

const ANY_HAZARD: Limit = { field: numericField('gefahrenkreis') as Field, bound: 'min', value: 0 };
const ANYWHERE = { radiusKm: undefined, polygon: undefined, covering: undefined };

function conditionOfPlace({
  center,
  radiusKm,
  polygon,
  covering,
}: Criteria): Pick<Condition, 'label' | 'dropped'>[] {
  if (!center) return [];
  const parts = [
    radiusKm !== undefined && `Umkreis ${radiusKm.toLocaleString('de-DE')} km um ${center.label}`,
    polygon && 'Im Gebiet',
    covering && `Gefahrenkreis reicht bis ${center.label}`,
  ].filter(Boolean);
  return [{ label: parts.join(', ') || 'Position bekannt', dropped: { ...ANYWHERE, center: undefined } }];
}

function count(db: Queries, criteria: Criteria): Promise<number> {
  const { center, radiusKm, polygon, covering } = criteria;
  // A place without an area excludes only what has no position, and the facts alone can tell that.
  const anywhere = center && radiusKm === undefined && !polygon && !covering;
  return countOf(
    anywhere ? factsMeeting(db, criteria).whereNot('facts.points', '[]') : matching(db, criteria),
  );
}

export async function explainNoHit(db: Queries, criteria: Criteria): Promise<NoHit> {
  const stepsOf = (some: Criteria): Pick<Condition, 'label' | 'dropped'>[] => [
    ...conditionsOf(some),
    ...conditionOfPlace(some),
  ];
  const steps = stepsOf(criteria);

  // Takes the conditions away from the last to the first; each one that goes lets back in what it excluded.
  const left = [0];
  for (let rest = criteria, step = steps.at(-1); step; step = stepsOf(rest).at(-1)) {
    rest = { ...rest, ...step.dropped };
    left.unshift(await count(db, rest));
  }
  const conditions: NoHit['conditions'] = [];
  for (const [index, { label, dropped }] of steps.entries()) {
    conditions.push({
      label,
      excluded: (left[index] ?? 0) - (left[index + 1] ?? 0),
      withoutIt: await count(db, { ...criteria, ...dropped }),
    });
  }

  const hazards = criteria.covering ? { limits: [...(criteria.limits ?? []), ANY_HAZARD] } : {};
  const keys =
    isPlaced(criteria) && conditions.at(-1)?.withoutIt
      ? await nearestKeys(db, { ...criteria, ...ANYWHERE, ...hazards }, 1)
      : [];
  return {
    records: left[0] ?? 0,
    conditions,
    nearest: (await hitsFor(db, keys, criteria.center))[0] ?? null,
  };
}
