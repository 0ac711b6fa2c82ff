/** Takes the records of a 0101 file. */
import { Refusal } from '../../refusal.js';
import { inspect } from '../../standard/read.js';
import { idOf, recordsOf } from '../../standard/record.js';
import type { Source } from './candidate.js';

export async function fromMessage(bytes: Buffer): Promise<Source> {
  const { message, findings } = await inspect(bytes);
  if (!message)
    throw new Refusal(
      'invalid',
      'MESSAGE_INVALID',
      'Die Datei ist keine gültige Nachricht; nichts wurde importiert.',
      { findings },
    );
  if (message.type !== '0101') {
    throw new Refusal(
      'invalid',
      'MESSAGE_TYPE',
      `Die Datei ist eine Nachricht ${message.type}; importieren lässt sich nur ein Datenaustausch (0101).`,
    );
  }
  return {
    candidates: recordsOf(message).map((record, index) => ({
      row: index + 1,
      id: idOf(record),
      dated: true,
      build: () => record,
    })),
    rejected: [],
    notes: findings.map((finding) => finding.message),
  };
}
