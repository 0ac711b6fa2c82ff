/** The levels of administration between which data is exchanged (3.2). */
export const LEVELS = ['kreis', 'land', 'bund'] as const;

export type Level = (typeof LEVELS)[number];

export const LEVEL_LABELS: Record<Level, string> = { kreis: 'Kreis', land: 'Land', bund: 'Bund' };
