import type { Expert } from '../../privacy/people.js';

const WHERE = { registry: 'Im Bestand', deleted: 'Gelöscht, noch im Verlauf', inbox: 'Nur im Eingang' };

export const whereabouts = ({ where, from }: Expert): string =>
  `${WHERE[where]}${from ? `, von ${from}` : ''}`;

export const expertName = ({ name, person }: Expert): string =>
  person && !name.includes(person) ? `${name} (${person})` : name;
