/** What one client may cost a process. docs/access.md states these figures. */

const [KIB, MIB] = [1024, 1024 * 1024];

export const LIMITS = {
  headerBytes: 16 * KIB,
  /** For the TLS handshake, and again for a request's headers. */
  headersMs: 20_000,
  /** Between two requests on one connection. */
  idleMs: 5000,
  /** In each such span a body must grow by `leastBytes`. An answer of which nothing is taken for that long is dropped. */
  stallMs: 30_000,
  leastBytes: 30 * KIB,
  /** Time for the largest message to come in over a slow line. */
  requestMs: 45 * 60_000,
  /** How long the rest of a refused body is discarded, so that its sender gets to read the refusal. */
  lingerMs: 10_000,
  /** The largest body with room for its chunks' frames, whatever reads it. */
  wireBytes: 300 * MIB,
  connections: 2000,
  connectionsPerAddress: 256,
  /** The span in which the next three are counted. */
  rateMs: 10_000,
  strangerRequests: 1000,
  userRequests: 5000,
  partnerRequests: 100_000,
};

export type Limits = typeof LIMITS;

export const JSON_LIMITS = {
  /** Enough for the GUIDs of the largest message. */
  bytes: 32 * MIB,
  /** Enough for a name and a password. */
  bytesBeforeSignIn: 16 * KIB,
  depth: 64,
};
