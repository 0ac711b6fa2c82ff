/**
 * Words that staff use and the catalogue does not, with the codes or branches that they mean.
 * Model-labelled; no civil-protection authority has checked them.
 */
export const EVERYDAY_WORDS: Readonly<Record<string, readonly string[]>> = {
  'CBRN Gefahrgut Gefahrstoff': ['ABC'],
  'Messfahrzeug Messzug Erkunder': ['ABC.DI'],
  'Bombe Blindgänger Munition': ['ABC.GA.05'],
  'Feuer Feuerwehr Löschzug Löschfahrzeug löschen': ['Brand.BB.01'],
  'Waldbrand Vegetationsbrand': ['Brand.BB.03', 'Brand.BB.04', 'Brand.BB.05', 'Brand.FB.01', 'Brand.FB.02'],
  'Strom Notstrom Stromausfall Stromerzeuger Aggregat Netzersatzanlage Generator': ['Infr.VS.04'],
  'Heizung Wärme': ['Infr.VS.07'],
  'Essen Feldküche Küche': ['Log.EU.09'],
  'Treibstoff Kraftstoff Diesel': ['Log.EU.07'],
  'Einsatzleitwagen ELW Stab Befehlsstelle': ['Log.FK.03'],
  'Unterkunft Notunterkunft Feldbett Turnhalle': ['Log.TE.01'],
  'Bus Lkw': ['Log.TE.09', 'Log.TE.10'],
  'Boot Schiff': ['Log.TE.11', 'techn.RE.04'],
  'Hubschrauber Helikopter': ['Log.TE.06', 'med.TP.02', 'med.TP.03', 'Brand.BB.03', 'techn.UL.03'],
  'Krankenhaus Klinik Arzt Notarzt': ['med.BE.01', 'med.BE.02'],
  'Rettungswagen Krankenwagen RTW KTW': ['med.TP.05'],
  'Seelsorge Notfallseelsorge Krisenintervention': ['PSNV.BT'],
  'Statiker Baufachberater': ['sonst.02'],
  'Kettensäge Sturmschaden': ['techn.RG.01'],
  'Bagger Radlader Kran': ['techn.RG.04'],
  Drehleiter: ['techn.RE.03'],
  'Taucher Wasserrettung': ['techn.RE.04', 'techn.SO.03'],
  'Sandsack Sandsäcke Hochwasser Deich': ['techn.SI.05', 'techn.SI.09', 'techn.SI.11'],
  'Hund Rettungshund Suchhund': ['techn.SO.01', 'techn.SO.04', 'techn.SO.05'],
  'Ölsperre Ölwehr': ['techn.US.02', 'techn.US.03'],
  'Licht Lichtmast': ['techn.UL.01'],
  Drohne: ['techn.UL.03'],
  'Sirene Lautsprecher': ['techn.UL.04'],
};
