/** Reads a CSV file into rows of cells. */
import { isUtf8 } from 'node:buffer';
import { CsvError, parse, type Info } from 'csv-parse/sync';
import iconv from 'iconv-lite';
import { Refusal } from '../../refusal.js';
import { cleanText } from '../../standard/text.js';
import { markedEncoding } from '../../standard/xml/decode.js';

export interface Row {
  /** As a spreadsheet counts, from 1. */
  number: number;
  cells: string[];
}

const DELIMITERS = [';', '\t', ',', '|'];
const ROWS_SAMPLED = 30;

/** What German text has beyond ASCII: its letters, some of its neighbours', and signs that stand beside a word. */
const PLAUSIBLE =
  /[äöüÄÖÜß\u00A0²³°·µ]|(?<=\p{L})[éèêëáàâçíîóôúñøå’´]|(?<!\p{L})[„‚“»«§€–—…]|[“”‘«»–—…](?!\p{L})|É/gu;

function decode(bytes: Buffer): string {
  const marked = markedEncoding(bytes);
  if (marked && marked !== 'utf-8') return iconv.decode(bytes, marked);
  if (bytes.includes(0) || /^(%PDF|\s*[{[]\s*["{])/.test(bytes.toString('latin1', 0, 40))) {
    throw new Refusal(
      'invalid',
      'FILE_KIND',
      'Die Datei ist weder CSV noch XML. Speichern Sie eine Tabelle als „CSV UTF-8“.',
    );
  }
  if (isUtf8(bytes)) return iconv.decode(bytes, 'utf-8');
  // Excel's "CSV", "CSV (MS-DOS)" and "CSV (Macintosh)" do not name their code page. Windows wins a tie.
  const beyondAscii = (text: string): number => text.match(/[^\0-\x7F]/g)?.length ?? 0;
  const readings = ['windows-1252', 'cp850', 'macintosh'].map((encoding) => iconv.decode(bytes, encoding));
  const odd = readings.map((text) => beyondAscii(text.replace(PLAUSIBLE, 'a')));
  const text = readings[odd.indexOf(Math.min(...odd))] ?? '';
  const mixed = /Ã[¤¶¼„–œŸ]/.test(readings[0] ?? '');
  if (mixed || Math.min(...odd) * 4 > beyondAscii(text)) {
    throw new Refusal(
      'invalid',
      'FILE_ENCODING',
      'Die Zeichenkodierung der Datei ist nicht eindeutig. Speichern Sie sie als „CSV UTF-8“.',
    );
  }
  return text;
}

function split(text: string, delimiter: string, to?: number): Row[] {
  const options = {
    delimiter,
    to,
    info: true,
    relax_column_count: true,
    trim: true,
    record_delimiter: ['\r\n', '\n', '\r'],
  };
  const parseWith = (relax_quotes: boolean) =>
    parse(text, { ...options, relax_quotes }) as unknown as { record: string[]; info: Info }[];
  let parsed;
  try {
    parsed = parseWith(false);
  } catch (error) {
    // Quotes in the middle of a cell are harmless, unless an open one has swallowed the next rows.
    parsed = parseWith(true);
    if (parsed.some(({ record }) => record.some((cell) => cell.includes('"') && /[\r\n]/.test(cell))))
      throw error;
  }
  return parsed.map(({ record, info }) => ({
    number: info.records,
    cells: record.map((cell) => cleanText(cell.trim()).normalize('NFC')),
  }));
}

/** The delimiter with which the most rows have the same number of cells, and more than one. */
function delimiterOf(text: string): string {
  const scores = DELIMITERS.map((delimiter) => {
    try {
      const widths = split(text, delimiter, ROWS_SAMPLED)
        .map(({ cells }) => cells.length)
        .filter((width) => width > 1);
      return Math.max(
        0,
        ...widths.map((width) => widths.filter((other) => other === width).length + width / 1000),
      );
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
      // Less than any delimiter that works; among those that fail, the first line decides which error is shown.
      return (text.slice(0, text.search(/[\r\n]|$/)).split(delimiter).length - 1) / 1000;
    }
  });
  return DELIMITERS[scores.indexOf(Math.max(...scores))] ?? ',';
}

/** The rows that hold anything, and the delimiter, which hints at how numbers are written. */
export function readTable(bytes: Buffer): { rows: Row[]; delimiter: string } {
  const whole = decode(bytes);
  const named = /^"?sep=(.)"?\r?\n/i.exec(whole);
  const text = whole.slice(named?.[0].length ?? 0);
  const delimiter = named?.[1] ?? delimiterOf(text);
  try {
    return { rows: split(text, delimiter).filter(({ cells }) => cells.some(Boolean)), delimiter };
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const cause = /QUOTE/.test(error.code)
      ? 'Ein Anführungszeichen wird nicht oder falsch geschlossen'
      : 'Der Aufbau ist fehlerhaft';
    throw new Refusal(
      'invalid',
      'CSV_DAMAGED',
      `Die CSV-Datei ist ab Zeile ${Number(error.records) + 1} nicht lesbar: ${cause}.`,
    );
  }
}
