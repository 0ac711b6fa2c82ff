/** Turns the rows of a CSV list into records. */
import { v5 as nameBasedGuid } from 'uuid';
import { now } from '../../db/database.js';
import { Refusal, someOf } from '../../refusal.js';
import { isTree } from '../../standard/check.js';
import type { Finding } from '../../standard/findings.js';
import { recordFields } from '../../standard/fields.js';
import { kinds, skeletonOf, type Kind } from '../../standard/kinds.js';
import type { Tree } from '../../standard/model/describe.js';
import { wgs84Point } from '../../standard/model/geometry.js';
import { checkRecord } from '../../standard/record.js';
import { cleanText, fold, quote } from '../../standard/text.js';
import { requireKind } from '../kinds.js';
import { overlay, place, tidy, withPhoneKinds } from './assemble.js';
import type { Candidate, Rejection, Source } from './candidate.js';
import { BadCell, isEmpty, readCell, readDegrees, splitAddress, type Notation } from './cells.js';
import {
  findColumns,
  nameOf,
  requireTarget,
  shortNames,
  squash,
  type Column,
  type Target,
} from './columns.js';
import type { Mapping } from './mapping.js';
import { readTable, type Row } from './table.js';

export interface NodeIdentity {
  id: string;
  name: string;
}

interface Plan {
  node: NodeIdentity;
  kind: Kind;
  header: Row;
  columns: Column[];
  fixed: Map<string, { target: Target; value: string }>;
  keyIndex: number | undefined;
  notation: Notation;
}

const STANDORT = 'stammdaten.standort';
const PART_PATHS = {
  lat: [`${STANDORT}.geometrie`],
  lon: [`${STANDORT}.geometrie`],
  adresse: [`${STANDORT}.strasse`, `${STANDORT}.hausnummer`],
};

const pathsOf = (target: Target): string[] =>
  typeof target === 'string' ? PART_PATHS[target] : [target.path];

/** The values of a row, and `--set` values wherever it has none, in the shape of a record. */
function readRow(plan: Plan, { number: row, cells }: Row): Tree | Rejection[] {
  const record = skeletonOf(plan.kind);
  const rejected: Rejection[] = [];
  const degrees: { lat?: string; lon?: string } = {};
  const put = (path: string, value: unknown): void => {
    if (value !== undefined) place(record, recordFields.get(path)?.steps ?? [], [value]);
  };
  const filled = new Set<string>();
  const take = (target: Target, cell: string, column: string | null, position: number): void => {
    for (const name of [nameOf(target), ...(target === 'adresse' ? PART_PATHS.adresse : [])])
      filled.add(name);
    try {
      if (typeof target !== 'string')
        place(record, target.steps, readCell(target.field, cell, plan.notation), position);
      else if (target !== 'adresse') degrees[target] = readDegrees(target, cell);
      else for (const [name, value] of Object.entries(splitAddress(cell))) put(`${STANDORT}.${name}`, value);
    } catch (error) {
      if (!(error instanceof BadCell)) throw error;
      rejected.push({ row, column, reason: error.message });
    }
  };

  const positions = new Map<string, number>();
  for (const { index, header, target, values } of plan.columns) {
    const position = positions.get(nameOf(target)) ?? 0;
    positions.set(nameOf(target), position + 1);
    const cell = cells[index] ?? '';
    const value = values.size > 0 ? (values.get(fold(cell)) ?? cell) : cell;
    if (!isEmpty(value)) take(target, value, header, position);
  }
  for (const [name, { target, value }] of plan.fixed) if (!filled.has(name)) take(target, value, null, 0);

  if (degrees.lat && degrees.lon) put(`${STANDORT}.geometrie`, wgs84Point(degrees.lat, degrees.lon));
  else if (filled.has('lat') !== filled.has('lon')) {
    const column =
      plan.columns.find(({ target }) => target === (filled.has('lat') ? 'lon' : 'lat'))?.header ?? null;
    rejected.push({
      row,
      column,
      reason: 'Zu einer Position gehören Breitengrad und Längengrad; einer von beiden fehlt.',
    });
  }
  if (cells.slice(plan.header.cells.length).some(Boolean)) {
    rejected.push({
      row,
      column: null,
      reason:
        'Die Zeile hat mehr Zellen als die Kopfzeile. Vermutlich steht ein Trennzeichen ohne Anführungszeichen im Text.',
    });
  }
  return rejected.length > 0 ? rejected : tidy(record);
}

/**
 * The GUID follows from what identifies the row, so that importing the list again updates its records.
 * The node's id goes into it, so that two nodes with the same list do not claim the same GUIDs.
 */
function guidFor(plan: Plan, row: Row, stammdaten: Tree): string | undefined {
  const standort = isTree(stammdaten.standort) ? stammdaten.standort : {};
  let identity = [stammdaten.bezeichnung, standort.postleitzahl, standort.strasse, standort.hausnummer];
  if (plan.keyIndex !== undefined) {
    const key = row.cells[plan.keyIndex] ?? '';
    if (isEmpty(key)) return undefined;
    identity = [stammdaten.datenquelle, squash(plan.header.cells[plan.keyIndex] ?? ''), key];
  }
  return nameBasedGuid(fold(JSON.stringify([plan.kind.name, ...identity])), plan.node.id);
}

function rejection(plan: Plan, row: number, { path, reason, code }: Finding): Rejection {
  const field = path.replace(/\.\d+/g, '');
  const within = (other: string): boolean => other === field || other.startsWith(`${field}.`);
  const column = plan.columns.find(({ target }) => pathsOf(target).some(within));
  if (column && (code !== 'MISSING' || pathsOf(column.target).includes(field)))
    return { row, column: column.header, reason };
  // Names the mandatory fields in or below the place, as `--set` takes them.
  const depth = field.split('.').length;
  const needed = shortNames(plan.kind).filter(
    ({ field: { path: other, steps } }) =>
      within(other) &&
      steps.slice(depth).every(({ min, name, default: fallback }) => min > 0 && name !== 'art' && !fallback),
  );
  const names = needed.map(({ name }) => name).join(' und ');
  return {
    row,
    column: column?.header ?? null,
    reason:
      code === 'MISSING'
        ? `${reason} Geben Sie ${names} als Spalte oder mit --set an.`
        : `${names}: ${reason}`,
  };
}

function candidate(
  plan: Plan,
  row: Row,
  explain: (row: number, finding: Finding) => Rejection,
): Candidate | Rejection[] {
  const values = readRow(plan, row);
  if (Array.isArray(values)) return values;
  const given = values.stammdaten as Tree;
  const guid = (given.primaerschluessel as string | undefined) ?? guidFor(plan, row, given);
  if (guid === undefined)
    return [
      {
        row: row.number,
        column: plan.header.cells[plan.keyIndex ?? 0] ?? null,
        reason: 'Die Schlüsselspalte ist leer.',
      },
    ];
  return {
    row: row.number,
    id: guid.toLowerCase(),
    dated: given.aktualisierungsstand !== undefined,
    build(stored) {
      const covered = plan.columns.flatMap(({ target }) => pathsOf(target));
      const merged = withPhoneKinds(stored ? overlay(plan.kind.type, stored, values, covered) : values);
      const defaults = {
        primaerschluessel: guid,
        aktualisierungsstand: now(),
        dateneinpflegendeStelle: { bezeichnung: plan.node.name },
      };
      const { value, findings } = checkRecord({
        ...merged,
        stammdaten: { ...defaults, ...(merged.stammdaten as Tree) },
      });
      return value ?? findings.map((finding) => explain(row.number, finding));
    },
  };
}

export function fromList(bytes: Buffer, mapping: Mapping, node: NodeIdentity): Source {
  const { rows, delimiter } = readTable(bytes);
  if (rows.length === 0) throw new Refusal('invalid', 'FILE_EMPTY', 'Die Datei ist leer.');
  if (!mapping.kind) {
    const allowed = kinds.map(({ name }) => name).join(', ');
    throw new Refusal(
      'invalid',
      'KIND_REQUIRED',
      `Nennen Sie mit --kind, was die Liste enthält: ${allowed}.`,
    );
  }
  const kind = requireKind(mapping.kind);
  const fixed: Plan['fixed'] = new Map();
  for (const [name, value] of Object.entries(mapping.set ?? {})) {
    const target = requireTarget(name, kind);
    fixed.set(nameOf(target), { target, value: cleanText(value) });
  }
  const { header, columns } = findColumns(rows, kind, mapping);
  const keyIndex =
    mapping.key === undefined ? undefined : header.cells.map(squash).indexOf(squash(mapping.key));
  const plan: Plan = {
    node,
    kind,
    header,
    columns,
    fixed,
    keyIndex,
    notation: { german: delimiter === ';' },
  };

  // A field that the whole list lacks gives every row the same finding.
  const explained = new Map<string, Rejection>();
  const explain = (row: number, finding: Finding): Rejection => {
    const key = finding.path + finding.reason;
    const known = explained.get(key) ?? rejection(plan, row, finding);
    explained.set(key, known);
    return { ...known, row };
  };

  const source: Source = { candidates: [], rejected: [], notes: [] };
  for (const row of rows.filter(({ number }) => number > header.number)) {
    const result = candidate(plan, row, explain);
    if (Array.isArray(result)) source.rejected.push(...result);
    else source.candidates.push(result);
  }
  const unused = header.cells.filter(
    (name, index) => name && index !== keyIndex && !columns.some((column) => column.index === index),
  );
  if (unused.length > 0) source.notes.push(`Nicht übernommene Spalten: ${unused.map(quote).join(', ')}.`);
  const short = rows
    .filter(({ number, cells }) => number > header.number && cells.length < header.cells.length)
    .map(({ number }) => String(number));
  if (short.length > 0)
    source.notes.push(
      `Weniger Zellen als die Kopfzeile hat Zeile ${someOf(short)}; die fehlenden gelten als leere am Ende.`,
    );
  return source;
}
