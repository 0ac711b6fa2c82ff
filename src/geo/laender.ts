import { codeLists } from '../standard/codes/lists.js';
import { fold } from '../standard/text.js';

/** In the order of the first two digits of official keys, from 01. */
const BY_KEY = 'SH HH NI HB NW HE RP BW BY SL BE BB MV SN ST TH'.split(' ');

/** The Land of a Kreis key or Regionalschlüssel. */
export function landOfKey(key: string): string | undefined {
  const short = /^\d\d/.test(key) ? BY_KEY[Number(key.slice(0, 2)) - 1] : undefined;
  return short && `DE-${short}`;
}

/** The code for `DE-BY`, `BY` or `Bayern`. */
export function landNamed(text: string): string | undefined {
  const wanted = fold(text.trim());
  return Object.entries(codeLists.Bundesland.labels).find(([code, name]) =>
    [code, code.slice(3), name].some((form) => fold(form) === wanted),
  )?.[0];
}

export function landName(code: string): string {
  return (codeLists.Bundesland.labels as Record<string, string>)[code] ?? code;
}
