/** A transport moves bytes and decides nothing. */

/** Where a partner is reached. */
export interface Route {
  transport: string;
  url: string;
  /** What we present to the partner. */
  token: string | null;
}

declare const confirmed: unique symbol;

/**
 * Bytes whose hash a person has confirmed, with the route that they saw. A transport takes nothing else,
 * and only `exchange/outbox/gate.ts` makes one.
 */
export interface ConfirmedMessage {
  readonly [confirmed]: true;
  readonly bytes: Buffer;
  readonly route: Route;
}

/** Reasons are German sentences for staff. `reply` is whatever the partner sent back, perhaps a receipt. */
export type Outcome =
  | { result: 'taken'; reply: Reply }
  /** Trying again cannot help until someone changes something. */
  | { result: 'declined'; reason: string; reply?: Reply }
  /** It may work later. Unless `notTaken`, the message may have arrived all the same. */
  | { result: 'unavailable'; reason: string; retryAfterMs?: number; notTaken?: boolean };

export interface Reply {
  bytes: Buffer;
  charset?: string;
  /** Of the server that answered. */
  certificateExpiresAt?: string;
}

/** What a try without a message shows. `reachable`: something answers, but does not say whether it would take one. */
export interface Probe extends Pick<Reply, 'certificateExpiresAt'> {
  result: 'ready' | 'reachable' | 'failed';
  /** German. */
  message: string;
}

export interface Transport {
  /** Does not throw for anything that the network or the partner does. */
  send(message: ConfirmedMessage, signal: AbortSignal): Promise<Outcome>;
}
