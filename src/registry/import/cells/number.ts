/** Numbers as people write them, with or without a unit. */
import type { Field, SimpleType } from '../../../standard/model/describe.js';
import { fold, quote } from '../../../standard/text.js';
import { BadCell, type Note } from './bad-cell.js';

export interface NumberNotation {
  /** The decimal sign, as the person or the column's other cells say. */
  decimal?: ',' | '.';
  /** The file is separated by semicolons, as German Excel does it, so a comma is likely a decimal comma. */
  german?: boolean;
  /** The unit that the header names. */
  unit?: string;
}

/** Each group measures one thing; the numbers say how many of its smallest unit. */
const UNITS: Record<string, number>[] = [
  { mm: 1, cm: 10, m: 1000, meter: 1000, km: 1e6 },
  { kg: 1, t: 1000, to: 1000, tonnen: 1000 },
  { l: 1, ltr: 1, liter: 1, 'm³': 1000, m3: 1000, cbm: 1000 },
  { min: 1, minuten: 1, h: 60, std: 60, stunde: 60, stunden: 60, tag: 1440, tage: 1440 },
  { 'l/h': 1, 'l/min': 60, 'l/s': 3600, 'm³/h': 1000, 'm3/h': 1000 },
  { 'm²': 1, m2: 1, qm: 1, ha: 10_000 },
];

const unitKey = (unit: string): string => fold(unit).replace(/[. ]/g, '');

const groupOf = (unit: string): Record<string, number> | undefined =>
  UNITS.find((group) => Object.hasOwn(group, unitKey(unit)));

/** `kg` for `Gewicht (kg)`, `Gewicht in kg` and `gewicht_kg`. */
export function unitIn(header: string): string | undefined {
  const named = /[([](?:in )?([^)\]]+)[)\]]\s*$|\bin (\S+)$/.exec(header);
  const last = /[ _]([^ _]+)$/.exec(header)?.[1];
  const unit = named?.[1] ?? named?.[2];
  return unit && /^\D/.test(unit) && unit.length <= 12 ? unit : last && groupOf(last) ? last : undefined;
}

/** By how much a number in `unit` is to be multiplied for the field. */
export function factorFor({ unit: wanted }: Field, unit: string | undefined): number {
  const group = wanted && unit ? groupOf(unit) : undefined;
  if (!wanted || !unit || !group) return 1;
  const [from, to] = [group[unitKey(unit)], group[unitKey(wanted)]];
  if (from && to) return from / to;
  throw new BadCell(`Die Einheit ${quote(unit)} passt nicht zu diesem Feld; es wird in ${wanted} angegeben.`);
}

const THREE_PLACES = /^-?[1-9]\d{0,2}[.,]\d{3}$/;
const WITH_COMMA = /^-?(?:[1-9]\d{0,2}(?:\.\d{3})+|\d+)(?:,\d+)?$/;
const WITH_POINT = /^-?(?:[1-9]\d{0,2}(?:,\d{3})+|\d+)(?:\.\d+)?$/;

const unspaced = (text: string): string => text.replace(/(?<=\d)[ '’](?=\d{3}(?!\d))/g, '');

/** The decimal sign that a column's cells show, if all that show one agree. */
export function decimalSignIn(texts: Iterable<string>, whole: boolean): ',' | '.' | undefined {
  const signs = new Set<',' | '.'>();
  for (const text of texts) {
    if (!/[.,]/.test(text)) continue;
    const digits = unspaced(text).replace(/ ?\p{L}\D*$/u, '');
    // Among whole numbers, `1.200` shows the sign for thousands.
    if (THREE_PLACES.test(digits)) {
      if (whole && !digits.endsWith('000')) signs.add(digits.includes('.') ? ',' : '.');
    } else if (WITH_COMMA.test(digits) !== WITH_POINT.test(digits))
      signs.add(WITH_COMMA.test(digits) ? ',' : '.');
  }
  return signs.size === 1 ? [...signs][0] : undefined;
}

function decimalSignOf(text: string, whole: boolean, { decimal, german }: NumberNotation): ',' | '.' {
  if (!THREE_PLACES.test(text)) return WITH_COMMA.test(text) ? ',' : '.';
  if (decimal) return decimal;
  const [sign, other] = text.includes('.') ? (['.', ','] as const) : ([',', '.'] as const);
  // `2,000` could also be a 2 with three decimals, where that is the file's decimal sign.
  if (whole && !text.endsWith(german ? ',000' : '.000')) return other;
  if (!whole && german && sign === ',') return ',';
  const [large, small] = [text.replace(sign, ''), text.replace('.', ',').replace(/,000$/, '')];
  throw new BadCell(
    `${quote(text)} kann ${large} oder ${small} bedeuten. Geben Sie das Dezimalzeichen der Datei an (--decimal).`,
    'decimal',
  );
}

/** Plain digits with a decimal point and no idle zeros; anything else is returned as it is. */
function plain(text: string, whole: boolean, notation: NumberNotation): string {
  if (/^\d([.,]\d+)?E[+-]?\d\d?$/i.test(text)) return String(Number(text.replace(',', '.')));
  if (!WITH_COMMA.test(text) && !WITH_POINT.test(text)) return text.replace(/^[.,](?=\d+$)/, '0.');
  const digits =
    decimalSignOf(text, whole, notation) === ','
      ? text.replaceAll('.', '').replace(',', '.')
      : text.replaceAll(',', '');
  return digits
    .replace(/^0+(?=\d)/, '')
    .replace(/(\.\d*?)0+$/, '$1')
    .replace(/\.$/, '');
}

/** `1/2/6/9`: leaders, subleaders, crew, and their sum. */
function strengthIn(text: string): string | undefined {
  if (!/^\d+(?: ?\/ ?\d+){2} ?\/{1,2} ?\d+$/.test(text)) return undefined;
  const [sum, ...parts] = text.split(/\/+/).map(Number).reverse();
  return parts.reduce((total, part) => total + part) === sum ? String(sum) : undefined;
}

/** What cannot be read is passed on as it is, for the check of the whole record to refuse with its reason. */
export function readNumber(
  field: Field,
  type: SimpleType,
  cell: string,
  notation: NumberNotation,
  note: Note,
): string {
  const strength = field.name === 'staerke' ? strengthIn(cell) : undefined;
  if (strength) return strength;
  const [, digits = cell, suffix] = /^(.*?\d) ?([\p{L}][\p{L}\d²³/. ]*)$/u.exec(cell) ?? [];
  const isUnit =
    suffix !== undefined &&
    field.unit !== undefined &&
    (groupOf(suffix) ?? unitKey(suffix) === unitKey(field.unit));
  const factor = factorFor(field, isUnit ? suffix : notation.unit);
  let value = plain(unspaced(isUnit ? digits : cell), type.base === 'integer' && factor === 1, notation);
  if (!/^\d+(?:\.\d+)?$/.test(value)) return value;
  if (factor !== 1) {
    value = String(Number((Number(value) * factor).toPrecision(12)));
    note(`${field.label} in ${field.unit ?? ''} umgerechnet`);
  }
  if (type.accepts(value) || type.base === 'integer') return value;
  const rounded = [2, 1].map((places) =>
    String(Number(`${Math.round(Number(`${value}e${places}`))}e-${places}`)),
  );
  const accepted = rounded.find(type.accepts);
  if (accepted) note(`${field.label} auf die Nachkommastellen gerundet, die der Standard erlaubt`);
  return accepted ?? value;
}
