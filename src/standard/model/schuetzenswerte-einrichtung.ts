/** A protected facility: critical infrastructure, endangered object or hazardous plant (4.3.1.58). */
import { codeLists } from '../codes/lists.js';
import { Decimal, GUID, String1024 } from './basistypen.js';
import { bareCode, codeTypes } from './codes.js';
import { between, many, one, optional, sequence } from './describe.js';
import { Leistungsmerkmal } from './mobile-komponente.js';
import { StammdatenSE } from './stammdaten.js';

const KritischeAusfallzeit = sequence('KritischeAusfallzeit', {
  wert: optional(String1024, 'Dauer'),
  ausfallzeit: optional(bareCode(codeLists.KritischeAusfallzeit), 'Zeiteinheit'),
});

const KRITIS = sequence('KRITIS', {
  sektor: optional(codeTypes.Sektor, 'Sektor'),
  anzahlversorgtereinwohner: optional(Decimal, 'Versorgte Einwohner'),
  kritischeausfallzeiten: optional(KritischeAusfallzeit, 'Kritische Ausfallzeit'),
  leistungsmerkmal: optional(Leistungsmerkmal, 'Leistungsmerkmal'),
  imverbundmitprimaerschlussel: many(GUID, 'Im Verbund mit'),
});

const GefaehrdetesObjekt = sequence('GefaehrdetesObjekt', {
  betroffenepersonen: optional(Decimal, 'Betroffene Personen'),
});

const Gefahrenpotenzial = sequence('Gefahrenpotenzial', {
  vorangestelltekennung: optional(bareCode(codeLists.Kennung), 'Vorangestellte Kennung'),
  gefahrnummer: between(2, 3, bareCode(codeLists.Gefahrnummer), 'Gefahrnummer'),
});

const RisikobehafteteAnlage = sequence('RisikobehafteteAnlage', {
  gefahrenkreis: optional(Decimal, 'Gefahrenkreis', { unit: 'm' }),
  artundmengedesgefahrenstoffs: optional(String1024, 'Art und Menge des Gefahrstoffs', {
    alsoRead: 'artundmangedesgefahrenstoffs',
  }),
  gefahrenpotential: optional(Gefahrenpotenzial, 'Gefahrenpotenzial', { alsoRead: 'gefahrenpotenzial' }),
});

export const SchuetzenswerteEinrichtungType = sequence('SchuetzenswerteEinrichtung', {
  stammdaten: one(StammdatenSE, 'Stammdaten'),
  kritis: one(KRITIS, 'Kritische Infrastruktur'),
  gefaehrdetesObjekt: one(GefaehrdetesObjekt, 'Gefährdetes Objekt'),
  risikobehafteteAnlage: one(RisikobehafteteAnlage, 'Risikobehaftete Anlage'),
});
