import { codeLists } from '../standard/codes/lists.js';
import { squash } from '../standard/text.js';

/** In the order of the first two digits of official keys, from 01. */
const BY_KEY = 'SH HH NI HB NW HE RP BW BY SL BE BB MV SN ST TH'.split(' ');

/** The Land of a Kreis key or Regionalschlüssel. */
export function landOfKey(key: string): string | undefined {
  const short = /^\d\d/.test(key) ? BY_KEY[Number(key.slice(0, 2)) - 1] : undefined;
  return short && `DE-${short}`;
}

/** Beside the codes and the names: the abbreviations of everyday and official use, and the English names. */
const OTHER_NAMES: Record<string, string> = {
  BB: 'Bbg Brb',
  BE: 'Bln Ber',
  BW: 'BaWü Bad-Württ Baden-Württ Baden-Wurttemberg',
  BY: 'Bay Bavaria',
  HE: 'Hess Hesse',
  HH: 'Hbg Hmb',
  MV: 'Meck-Pom Meck-Pomm Meckl-Vorp Meck-Vorp Mecklenburg-Vorp Mecklenburg-Western-Pomerania',
  NI: 'Nds Lower-Saxony',
  NW: 'NRW Nordrh-Westf Nordrhein-Westf North-Rhine-Westphalia',
  RP: 'RLP Rheinl-Pfalz Rhld-Pfalz Rhineland-Palatinate',
  SH: 'Schl-Holst Schlesw-Holst Schleswig-Holst',
  SL: 'Saar',
  SN: 'Sachs Saxony',
  ST: 'LSA Sachs-Anh Sachsen-Anh Saxony-Anhalt',
  TH: 'Thür Thuringen Thuringia',
};

const BY_NAME = new Map(
  Object.entries(codeLists.Bundesland.labels).flatMap(([code, name]) =>
    [code, code.slice(3), name, ...(OTHER_NAMES[code.slice(3)]?.split(' ') ?? [])].map(
      (form) => [squash(form), code] as const,
    ),
  ),
);

/** The code for `DE-BY`, `BY`, `Bayern`, `Freistaat Bayern` or `Bavaria`. */
export function landNamed(text: string): string | undefined {
  const title = /^(?:bundesland|land|freistaat|(?:freie(?:und)?)?hansestadt)/;
  return BY_NAME.get(squash(text).replace(title, ''));
}

export function landName(code: string): string {
  return (codeLists.Bundesland.labels as Record<string, string>)[code] ?? code;
}
