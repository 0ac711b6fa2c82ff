/** The Unterstützungsbereiche and Zwischenebenen that structure the capability codes (4.3.1.6). */
export const CAPABILITY_BRANCHES: Readonly<Record<string, string>> = {
  ABC: 'ABC-Schutz',
  'ABC.BE': 'Beseitigung und Entsorgung',
  'ABC.DE': 'Dekontamination',
  'ABC.DI': 'Detektion und Identifikation von Stoffen',
  'ABC.FB': 'Fachberatung',
  'ABC.GA': 'Gefahrenabwehr',
  Brand: 'Brandschutz',
  'Brand.BB': 'Brandbekämpfung',
  'Brand.LV': 'Löschmittelversorgung',
  'Brand.FB': 'Fachberatung',
  Infr: 'Infrastruktur',
  'Infr.FB': 'Fachberatung',
  'Infr.VE': 'Verkehr',
  'Infr.VS': 'Versorgung',
  Log: 'Logistik',
  'Log.EU': 'Einsatzunterstützung',
  'Log.FK': 'Führung und Kommunikation',
  'Log.TE': 'Transport und Evakuierung',
  med: 'Medizinische Versorgung, MANV',
  'med.BE': 'Behandlung',
  'med.FB': 'Fachberatung',
  'med.ML': 'Medizinische Logistik',
  'med.TP': 'Transport',
  PSNV: 'Psychosoziale Notfallversorgung',
  'PSNV.BT': 'Betreuung',
  'PSNV.FB': 'Fachberatung',
  sonst: 'Sonstige Fachberatung',
  techn: 'Technische Hilfe',
  'techn.BG': 'Bergung',
  'techn.RG': 'Räumung',
  'techn.RE': 'Rettung',
  'techn.SI': 'Sicherungsmaßnahmen',
  'techn.SP': 'Sprengung',
  'techn.SO': 'Suchen und Orten',
  'techn.US': 'Umweltschutz',
  'techn.UL': 'Unterstützungsleistungen',
};

/** The branches above a code, widest first: `techn.SI.02` gives `techn` and `techn.SI`. */
export function branchesOf(code: string): string[] {
  const parts = code.split('.');
  return parts.slice(1).map((_, index) => parts.slice(0, index + 1).join('.'));
}
