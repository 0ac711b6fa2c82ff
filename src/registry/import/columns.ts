/** Decides which column of a list fills which field. */
import { Refusal } from '../../refusal.js';
import { fieldsEndingIn, fieldsOfKind, type FieldPath } from '../../standard/fields.js';
import type { Kind } from '../../standard/kinds.js';
import { fold, quote } from '../../standard/text.js';
import type { Mapping } from './mapping.js';
import type { Row } from './table.js';

/** Columns that are not one field: the two halves of a WGS 84 position, and a street with its number. */
export const PARTS = ['lat', 'lon', 'adresse'] as const;

export type Target = FieldPath | (typeof PARTS)[number];

export interface Column {
  index: number;
  header: string;
  target: Target;
  /** Replacements for words in the cells, by the folded word. */
  values: Map<string, string>;
}

const USUAL_HEADERS: Record<string, string[]> = {
  'stammdaten.bezeichnung': ['name'],
  primaerschluessel: ['guid', 'uuid'],
  postleitzahl: ['plz'],
  ort: ['stadt', 'gemeinde'],
  hausnummer: ['hausnr'],
  land: ['bundesland'],
  landkreis: ['kreis'],
  bezeichnungskatalog: ['faehigkeit'],
  gesamtAnzahlBetten: ['betten'],
  'anforderungsstelle.bezeichnung': ['anforderungsstelle'],
  'anforderungsstelle.nummer': ['telefon', 'telefonnummer', 'tel'],
  'anforderungsstelle.eMail': ['email'],
  'anforderungsstelle.telefax': ['fax', 'telefax'],
  lat: ['latitude', 'breitengrad'],
  lon: ['longitude', 'lng', 'laengengrad'],
  adresse: ['anschrift'],
};

/** A header without case, spaces and punctuation. */
export const squash = (header: string): string => fold(header).replace(/[^a-z0-9]/g, '');

function leavesOf(kind: Kind): FieldPath[] {
  return fieldsOfKind(kind).filter(
    ({ field }) => field.type.shape === 'simple' || field.type.shape === 'code',
  );
}

/** Of several fields, the one nearest the top: `bezeichnung` is the record's own. */
function candidates(name: string, leaves: FieldPath[]): Target[] {
  const part = PARTS.find((known) => known === fold(name));
  if (part) return [part];
  const found = fieldsEndingIn(name.replace(/(^|\.)telefon$/i, '$&.nummer'), leaves);
  const depth = Math.min(...found.map(({ steps }) => steps.length));
  return found.filter(({ steps }) => steps.length === depth);
}

/** The field that a person has named, by the end of its path. */
export function requireTarget(name: string, kind: Kind): Target {
  const [target, ...others] = candidates(name, leavesOf(kind));
  if (target && others.length === 0) return target;
  if (!target) {
    throw new Refusal(
      'invalid',
      'FIELD_UNKNOWN',
      `Ein Feld ${quote(name)} gibt es bei der Art ${kind.name} nicht. „xkat fields --kind ${kind.name}“ nennt alle Felder.`,
    );
  }
  const paths = [target, ...others].map(nameOf).join(', ');
  throw new Refusal(
    'invalid',
    'FIELD_AMBIGUOUS',
    `Das Feld ${quote(name)} ist nicht eindeutig; gemeint sein kann: ${paths}.`,
  );
}

export function nameOf(target: Target): string {
  return typeof target === 'string' ? target : target.path;
}

/** The shortest name by which each field of a kind can be given. */
export function shortNames(kind: Kind): { name: string; field: FieldPath }[] {
  const leaves = leavesOf(kind);
  return leaves.map((field) => {
    const steps = field.path.split('.');
    const names = steps.map((_, index) => steps.slice(-index - 1).join('.'));
    const name = names.find((end) => candidates(end, leaves).map(nameOf).join() === field.path) ?? field.path;
    return { name, field };
  });
}

function guess(header: string, leaves: FieldPath[]): Target | undefined {
  const usual = Object.keys(USUAL_HEADERS).find((name) => USUAL_HEADERS[name]?.includes(squash(header)));
  const byName = candidates(usual ?? header, leaves);
  const found =
    byName.length > 0
      ? byName
      : leaves.filter(({ label, field }) =>
          [label, field.label, field.name].some((text) => squash(text) === squash(header)),
        );
  return found.length === 1 ? found[0] : undefined;
}

function repeats(target: Target): boolean {
  return typeof target !== 'string' && target.steps.some(({ max }) => max > 1);
}

function byHeader<T>(entries: Record<string, T> = {}): Map<string, T> {
  return new Map(Object.entries(entries).map(([header, value]) => [squash(header), value]));
}

/** The columns that the mapping names, and those whose header names a field that is still free. */
function mapColumns(headers: string[], kind: Kind, mapping: Mapping): Column[] {
  const leaves = leavesOf(kind);
  const [named, values] = [byHeader(mapping.columns), byHeader(mapping.values)];
  const chosen = headers.map((header) => {
    const name = named.get(squash(header));
    return name ? requireTarget(name, kind) : undefined;
  });
  const taken = new Set(chosen.map((target) => target && nameOf(target)));
  const targets = headers.map((header, index) => {
    if (named.has(squash(header)) || squash(header) === '') return chosen[index];
    const target = guess(header, leaves);
    return target && !taken.has(nameOf(target)) ? target : undefined;
  });

  // Failing all else, the one header with the word "name" in it, such as `wach_name`, is the name.
  const ownName = requireTarget('stammdaten.bezeichnung', kind);
  const withName = headers.filter(
    (header, index) =>
      !targets[index] && !named.has(squash(header)) && /(^|[^a-z])name($|[^a-z])/.test(fold(header)),
  );
  if (withName.length === 1 && !targets.some((target) => target && nameOf(target) === nameOf(ownName))) {
    targets[headers.indexOf(withName[0] ?? '')] = ownName;
  }

  return headers.flatMap((header, index) => {
    const target = targets[index];
    const words = Object.entries(values.get(squash(header)) ?? {}).map(
      ([word, value]) => [fold(word), value] as const,
    );
    return target ? [{ index, header, target, values: new Map(words) }] : [];
  });
}

const ROWS_ABOVE_HEADER = 20;

/** The header is the early row that names the most fields; title rows may stand above it. */
export function findColumns(rows: Row[], kind: Kind, mapping: Mapping): { header: Row; columns: Column[] } {
  const [best] = rows
    .slice(0, ROWS_ABOVE_HEADER)
    .map((header) => ({ header, columns: mapColumns(header.cells, kind, mapping) }))
    .sort((a, b) => b.columns.length - a.columns.length);
  if (!best?.columns.length) {
    const reason = `Keine Spaltenüberschrift nennt ein Feld. Die erste Zeile lautet ${quote(rows[0]?.cells.join(', ') ?? '')}; ordnen Sie die Spalten mit --mapping zu.`;
    throw new Refusal('invalid', 'NO_COLUMNS', reason);
  }
  const headers = best.header.cells.map(squash);
  const wanted = [
    ...Object.keys(mapping.columns ?? {}),
    ...Object.keys(mapping.values ?? {}),
    ...(mapping.key ? [mapping.key] : []),
  ];
  const missing = wanted.find((header) => !headers.includes(squash(header)));
  if (missing !== undefined) {
    throw new Refusal(
      'invalid',
      'COLUMN_MISSING',
      `Die Zuordnung nennt die Spalte ${quote(missing)}; die Datei hat nur: ${best.header.cells.join(', ')}.`,
    );
  }
  for (const column of best.columns) {
    const twin = best.columns.find(
      (other) => other.index > column.index && nameOf(other.target) === nameOf(column.target),
    );
    if (twin && !repeats(column.target)) {
      const reason = `Die Spalten ${quote(column.header)} und ${quote(twin.header)} meinen dasselbe Feld (${nameOf(column.target)}). Wählen Sie mit --mapping eine davon.`;
      throw new Refusal('invalid', 'COLUMN_TWICE', reason);
    }
  }
  return best;
}
