/** Facilities that supply the population (4.3.1.72). */
import { Bool, Count, Decimal2, String255 } from './basistypen.js';
import { between, one, optional, sequence } from './describe.js';

const Krankenhaus = sequence('Krankenhaus', {
  gesamtAnzahlBetten: one(Count, 'Betten insgesamt'),
  anzahlIntensivbetten: optional(Count, 'Intensivbetten'),
  anzahlOperationssaele: optional(Count, 'Operationssäle', { alsoRead: 'anzahlOperationssaale' }),
  anzahlBeatmungsgeraete: optional(Count, 'Beatmungsgeräte'),
  anzahlBettenSonderisolierstation: one(Count, 'Betten der Sonderisolierstation', {
    alsoRead: 'anzahlBettenSonderisolerstation',
  }),
  anzahlBettenSchwerststrahlenverletzte: optional(Count, 'Betten für Schwerststrahlenverletzte'),
  behandlungskapazitaetFuerSchwerstbrandverletzte: optional(Count, 'Betten für Schwerstbrandverletzte'),
  dekontaminationsmoeglichkeit: optional(Bool, 'Dekontaminationsmöglichkeit'),
});

const Lagerkapazitaet = sequence('Lagerkapazitaet', {
  gesamtlagerflaeche: one(Decimal2, 'Gesamtlagerfläche', { unit: 'm²' }),
  kuehlbarerAnteil: optional(Decimal2, 'Kühlbarer Anteil', { unit: 'm²' }),
  maxStapelhoehe: optional(Decimal2, 'Größte Stapelhöhe', { unit: 'm' }),
  tragfaehigkeit: optional(Decimal2, 'Tragfähigkeit', { unit: 'kN/m²' }),
  laderampeVorhanden: optional(Bool, 'Laderampe'),
  tormassHoehe: optional(Decimal2, 'Torhöhe', { unit: 'm' }),
  tormassBreite: optional(Decimal2, 'Torbreite', { unit: 'm' }),
});

const Lagergut = sequence('Lagergut', {
  artDesLagergutes: one(String255, 'Art des Lagerguts'),
  mindestlagerbestand: optional(String255, 'Mindestlagerbestand'),
});

const Versorgungslager = sequence('Versorgungslager', {
  lagergut: between(1, Infinity, Lagergut, 'Lagergut'),
});

const Unterkunft = sequence('Unterkunft', {
  artDerUnterkunft: one(String255, 'Art der Unterkunft'),
  aufnahmekapazitaet: one(Count, 'Aufnahmekapazität', { unit: 'Personen' }),
});

const Trinkwassernotbrunnen = sequence('Trinkwassernotbrunnen', {
  anzahlVersorgterEinwohner: optional(Count, 'Versorgte Einwohner'),
});

export const Versorgungseinrichtung = sequence(
  'Versorgungseinrichtung',
  {},
  {
    hubschrauberlandeplatz: one(Bool, 'Hubschrauberlandeplatz', { default: 'true' }),
    netzersatzanlage: one(Bool, 'Netzersatzanlage', { default: 'true' }),
    krankenhaus: one(Krankenhaus, 'Krankenhaus'),
    lagerkapazitaet: one(Lagerkapazitaet, 'Lagerkapazität'),
    versorgungslager: one(Versorgungslager, 'Versorgungslager'),
    unterkunft: one(Unterkunft, 'Unterkunft'),
    trinkwassernotbrunnen: one(Trinkwassernotbrunnen, 'Trinkwassernotbrunnen'),
  },
);
