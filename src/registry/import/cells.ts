/**
 * Brings a cell into the form that the standard wants. What cannot be read is passed on as it is, for
 * the check of the whole record to refuse with its reason.
 */
import { Postleitzahl } from '../../standard/model/basistypen.js';
import type { Field, SimpleType } from '../../standard/model/describe.js';
import { fold, quote } from '../../standard/text.js';

/** A cell that cannot be taken; the message says why. */
export class BadCell extends Error {}

export interface Notation {
  /** The file is separated by semicolons, as German Excel does it, so a comma is a decimal comma. */
  german: boolean;
}

const EMPTY = /^(?:[-–—]*|n\/a|k\. ?a\.|#n\/a|#nv)$/i;
const YES = ['ja', 'j', 'x', 'wahr', 'true', 'yes', '1'];
const NO = ['nein', 'n', 'falsch', 'false', 'no', '0'];

export function isEmpty(cell: string): boolean {
  return EMPTY.test(cell);
}

function number(cell: string, whole: boolean, { german }: Notation): string {
  const text = cell.replace(/(?<=\d)[ \u00A0\u202F'’](?=\d{3}(?!\d))/g, '');
  if (/^\d([.,]\d+)?E[+-]\d\d?$/i.test(text)) return String(Number(text.replace(',', '.')));
  if (/^[1-9]\d{0,2}[.,]\d{3}$/.test(text) && (whole || !german || text.includes('.'))) {
    // `2,000` could also be a 2 with three decimals, where that is the file's decimal sign.
    if (whole && !text.endsWith(german ? ',000' : '.000')) return text.replace(/[.,]/, '');
    const [large, small] = [text.replace(/[.,]/, ''), text.replace('.', ',')];
    throw new BadCell(
      `${quote(cell)} kann ${large} oder ${small} bedeuten. Schreiben Sie ${large} oder ${whole ? text.slice(0, -4) : `${small}0`}.`,
    );
  }
  let plain = text;
  if (/^-?[1-9]\d{0,2}(?:\.\d{3})+,\d+$|^-?[1-9]\d{0,2}(?:\.\d{3}){2,}$|^-?\d+,\d+$/.test(text))
    plain = text.replaceAll('.', '').replace(',', '.');
  else if (/^-?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?$/.test(text)) plain = text.replaceAll(',', '');
  return whole ? plain.replace(/\.0+$/, '') : plain;
}

function dateTime(cell: string): string {
  const two = (digits = '0'): string => digits.padStart(2, '0');
  const iso = cell.replace(
    /^(\d{1,2})\. ?(\d{1,2})\. ?(\d{4})/,
    (_, day: string, month: string, year: string) => `${year}-${two(month)}-${two(day)}`,
  );
  const [, date, hour, minute, second, rest = ''] =
    /^(\d{4}-\d\d-\d\d)(?:(?:,? |T)(\d{1,2}):(\d\d)(?::(\d\d))?(\S*))?$/.exec(iso) ?? [];
  if (date) return `${date}T${two(hour)}:${two(minute)}:${two(second)}${rest}`;
  throw new BadCell(
    `${quote(cell)} ist kein eindeutiges Datum; erlaubt ist etwa 18.09.2024 oder 2024-09-18, auch mit Uhrzeit.`,
  );
}

/** A code may be given by its label, and in any case. */
function code({ list }: SimpleType, cell: string): string {
  if (!list || Object.hasOwn(list.labels, cell)) return cell;
  const wanted = fold(cell);
  return (
    Object.entries(list.labels).find((names) => names.some((name) => fold(name) === wanted))?.[0] ?? cell
  );
}

function convert(type: SimpleType, cell: string, notation: Notation): string {
  if (type.base === 'boolean')
    return YES.includes(fold(cell)) ? 'true' : NO.includes(fold(cell)) ? 'false' : cell;
  if (type.base === 'integer' || type.base === 'decimal')
    return number(cell, type.base === 'integer', notation);
  if (type.base === 'dateTime') return dateTime(cell);
  if (type === Postleitzahl) return cell.replace(/^D-?(?=\d{5}$)/i, '');
  return code(type, cell);
}

/** The values in a cell: one, or for a field that repeats, several with `;` or `|` between them. */
export function readCell(field: Field, cell: string, notation: Notation): string[] {
  const type = field.type.shape === 'code' ? field.type.code : (field.type as SimpleType);
  const whole = type.list && convert(type, cell, notation);
  if (whole && type.accepts(whole)) return [whole];
  // Codes hold no comma, so there it separates too.
  const parts = field.max > 1 ? cell.split(type.list ? /[;|,]/ : /[;|]/) : [cell];
  return parts
    .map((part) => part.trim())
    .filter(Boolean)
    .map((part) => convert(type, part, notation));
}

const GERMANY = { lat: [47, 56], lon: [5, 16] } as const;

/** Degrees in or near Germany: swapped columns and metres must not become a position. */
export function readDegrees(axis: 'lat' | 'lon', cell: string): string {
  const text = cell.replace(',', '.').replace(/ ?°$/, '');
  const [least, most] = GERMANY[axis];
  if (/^\d+(\.\d+)?$/.test(text) && Number(text) >= least && Number(text) <= most) return text;
  throw new BadCell(
    `${quote(cell)} ist kein ${axis === 'lat' ? 'Breitengrad' : 'Längengrad'} in Deutschland; erlaubt sind Dezimalgrad (WGS 84) von ${least} bis ${most}.`,
  );
}

/** `Linienstraße 128 - 129` as street and number. Without a number at its end, it is all street. */
export function splitAddress(cell: string): { strasse: string; hausnummer?: string } {
  const [, strasse, hausnummer] =
    /^(.*?\D),? (\d{1,4} ?[a-z]?(?: ?[-–/] ?(?:\d{1,4} ?[a-z]?|[a-z]))?)$/i.exec(cell) ?? [];
  return strasse && hausnummer ? { strasse, hausnummer } : { strasse: cell };
}
