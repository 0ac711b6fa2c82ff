export type Fault =
  | 'malformed'
  /** None of our keys is the one that it was encrypted for. */
  | 'no-key'
  | 'undecryptable'
  | 'algorithm'
  | 'signature'
  /** It does not answer the order that we sent. */
  | 'dialogue';

/** A message that cannot be opened or must not be believed. The message is a German sentence. */
export class Unreadable extends Error {
  constructor(
    readonly fault: Fault,
    message: string,
  ) {
    super(message);
  }
}

export const malformed = (what: string): Unreadable =>
  new Unreadable('malformed', `Die Nachricht ist beschädigt oder keine OSCI-Nachricht: ${what}`);
