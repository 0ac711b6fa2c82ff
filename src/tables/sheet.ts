/** What every kind of list is read into. */

/** Text as the file has it, or a number that the file marks as one. Dates are ISO text. */
export type Cell = string | number;

export interface Row {
  /** As a spreadsheet counts, from 1. In GeoJSON, the position of the feature. */
  number: number;
  /** May have holes. */
  cells: (Cell | undefined)[];
}

export interface Sheet {
  name: string;
  /** Only those that hold anything. */
  rows: Row[];
  hidden?: boolean;
}

export type Format = 'csv' | 'workbook' | 'geojson';

export interface Book {
  format: Format;
  sheets: Sheet[];
  /** CSV: what separates the cells, which hints at how numbers are written. */
  delimiter?: string;
  /** GeoJSON: the coordinate system that the file names. */
  crs?: string;
}

export function isFilled(cell: Cell | undefined): boolean {
  return typeof cell === 'string' ? /\S/.test(cell) : cell !== undefined;
}

/** `A` for 0, `AA` for 26. */
export function columnLetter(index: number): string {
  const last = String.fromCharCode(65 + (index % 26));
  return index < 26 ? last : columnLetter(Math.floor(index / 26) - 1) + last;
}

/** From the day that spreadsheets count from. */
const DAYS_TO_1970 = 25_569;

/** A spreadsheet's date, which knows no time zone, as `2024-09-18T14:30:00`. */
export function serialDate(days: number): string {
  return new Date(Math.round((days - DAYS_TO_1970) * 86_400) * 1000).toISOString().slice(0, 19);
}
