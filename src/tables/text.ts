/** From a cell to the text that its author meant, and from text to a cell that will be read as that text. */
import iconv from 'iconv-lite';
import { cleanText } from '../standard/text.js';
import type { Cell } from './sheet.js';

/** What the bytes 0x80 to 0xBF look like in Windows-1252 or Latin-1. */
const FOLLOWER = '[\\u0080-\\u00BF€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ]';
const DOUBLY_ENCODED = new RegExp(`[ÂÃÅÆ]${FOLLOWER}|â[€‚„\\u0080-\\u0084]${FOLLOWER}|ï»¿`, 'g');

function bytesOf(characters: string): Buffer {
  const single = (character: string): Buffer =>
    character <= '\u00FF' ? Buffer.from(character, 'latin1') : iconv.encode(character, 'windows-1252');
  return Buffer.concat(Array.from(characters, single));
}

/** `MÃ¼nchen` is UTF-8 that was once read as Windows-1252. It may have happened more than once. */
export function repairEncoding(text: string): string {
  const repaired = text.replace(DOUBLY_ENCODED, (garbled) => bytesOf(garbled).toString('utf8'));
  return repaired === text ? text : repairEncoding(repaired);
}

const PLAIN = /^[!-~äöüÄÖÜß]+(?: [!-~äöüÄÖÜß]+)*$/;

function tidy(text: string): string {
  if (PLAIN.test(text)) return text;
  const visible = repairEncoding(text).replace(/[\u00AD\u200B\u200E\u200F\u2060\uFEFF]/g, '');
  return cleanText(visible.replace(/\s/g, ' ')).normalize('NFC');
}

const PLACEHOLDER = /^(?:[-–—]+|n\/a|k\. ?a\.|#n\/a|#nv|null)$/i;

/** Excel's word for a formula that has failed. */
export const FORMULA_ERROR = /^#(?:REF!|BEZUG!|VALUE!|WERT!|DIV\/0!|NAME\?|NUM!|ZAHL!|NULL!|#+)$/;

/** A spreadsheet that opens a CSV file runs these as formulas. */
const FORMULA = /^[=+\-@]/;

/** It turns these into a number or a date, and so loses digits. */
const MANGLED = /^(?:0\d+|\d{12,}|\d+e\d+|\d{1,4} ?[-./] ?\d{1,4}(?:[-./]\d{1,4})?)$/i;

const isMisread = (text: string): boolean =>
  tidy(text) !== text || PLACEHOLDER.test(text) || FORMULA_ERROR.test(text) || literalIn(text) !== undefined;

/** The text of `'=1+1` or `="01067"`. An apostrophe that protects nothing is part of the text. */
function literalIn(cell: string): string | undefined {
  if (!cell.startsWith("'")) return /^="([^"]*)"$/.exec(cell)?.[1];
  const rest = cell.slice(1);
  const inner = rest.replace(/^'+/, '');
  const protects = FORMULA.test(inner) || MANGLED.test(inner) || /^\d+$/.test(inner) || isMisread(inner);
  return protects ? rest : undefined;
}

/** Without an exponent, and without the noise in the last digits that spreadsheets' sums have. */
function digitsOf(value: number): string {
  if (Number.isSafeInteger(value)) return String(value);
  const rounded = String(Number(value.toPrecision(15)));
  return rounded.includes('e')
    ? value.toLocaleString('en-US', { useGrouping: false, maximumFractionDigits: 12 })
    : rounded;
}

/** One line of text. Empty for a blank cell and for one that says `-` or the like. */
export function textOf(cell: Cell | undefined): string {
  if (typeof cell !== 'string') return cell === undefined ? '' : digitsOf(cell);
  const text = literalIn(cell) ?? tidy(cell);
  return PLACEHOLDER.test(text) && !cell.startsWith("'") ? '' : text;
}

/** For formats that mark text as text: an apostrophe goes only before what `textOf` would change. */
export function asCell(text: string): string {
  return isMisread(text) ? `'${text}` : text;
}

/** For CSV, where a spreadsheet decides by the look of a cell what it is. */
export function asCsvCell(text: string): string {
  // A PLZ stays bare for other programs' sake; our import restores its zero.
  const endangered = FORMULA.test(text) || (MANGLED.test(text) && !/^\d{5}$/.test(text));
  return endangered ? `'${text}` : asCell(text);
}
