/** A resource that can help (4.3.1.38). */
import { String255, Stufe } from './basistypen.js';
import { between, one, optional, sequence } from './describe.js';
import { MobileKomponente } from './mobile-komponente.js';
import { StammdatenHLP } from './stammdaten.js';
import { Versorgungseinrichtung } from './versorgungseinrichtung.js';

const LaborInstitutBehoerde = sequence('LaborInstitutBehoerde', {
  fachgebiet: between(1, Infinity, String255, 'Fachgebiet'),
  sicherheitsstufe: optional(Stufe, 'Sicherheitsstufe', { alsoRead: 'sicherheitstufe' }),
  schutzstufe: optional(Stufe, 'Schutzstufe'),
});

const ressourcen = {
  laborInstitutBehoerde: one(LaborInstitutBehoerde, 'Labor, Institut oder Behörde'),
  versorgungseinrichtung: one(Versorgungseinrichtung, 'Versorgungseinrichtung'),
  mobileKomponente: one(MobileKomponente, 'Mobile Komponente'),
  ortsfesteKomponente: one(sequence('OrtsfesteKomponente', {}), 'Ortsfeste Komponente'),
};

export const RessourcenAuswahl = sequence('RessourcenAuswahl', {}, ressourcen);

export const HilfeleistungspotenzialType = sequence(
  'Hilfeleistungspotenzial',
  { stammdaten: one(StammdatenHLP, 'Stammdaten') },
  ressourcen,
);
