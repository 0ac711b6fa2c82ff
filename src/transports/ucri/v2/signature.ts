/** Signatures of UCRI2 envelopes. They cover source, destination and payload, and not the `messageId`. */
import { createPublicKey, hash, sign, verify, type JsonWebKey, type KeyObject } from 'node:crypto';

export interface Signed {
  source: string;
  destinations: string[];
  payload: unknown;
}

const HEADER = { typ: 'UCRI_PLAIN', alg: 'RS256' };
const LEAST_BITS = 2048;

const encoded = (text: string): string => Buffer.from(text).toString('base64url');
const decoded = (part: string): Buffer => Buffer.from(part, 'base64url');

/** RFC 8785. Its library now refuses half of a surrogate pair, which the reference signs and a cut-off text can hold. */
function canonical(value: unknown): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(canonical).join()}]`;
  const members = Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
  return `{${members.map(([name, member]) => `${JSON.stringify(name)}:${canonical(member)}`).join()}}`;
}

/** The specification hashes the canonical text; its reference implementation first quotes that as a JSON string. */
function digestsOf({ source, destinations, payload }: Signed): Record<'quoted' | 'plain', string> {
  const text = canonical({ source, destinations, payload });
  return { quoted: hash('sha3-256', JSON.stringify(text)), plain: hash('sha3-256', text) };
}

/** As the reference does it, which accepts no other form. */
export function signatureFor(envelope: Signed, key: KeyObject): string {
  const input = `${encoded(JSON.stringify(HEADER))}.${encoded(digestsOf(envelope).quoted)}`;
  return `${input}.${sign('sha256', Buffer.from(input), key).toString('base64url')}`;
}

export type Verdict = 'valid-quoted' | 'valid-plain' | 'hash-mismatch' | 'wrong-key' | 'unsigned';

/** The algorithm is always RS256, whatever the header says. */
function signedDigest(signature: string, jwk: JsonWebKey | undefined): Buffer | undefined {
  const [header = '', digest = '', proof = '', ...rest] = signature.split('.');
  try {
    const key = createPublicKey({ key: { kty: 'RSA', n: jwk?.n, e: jwk?.e }, format: 'jwk' });
    const fits = rest.length === 0 && (key.asymmetricKeyDetails?.modulusLength ?? 0) >= LEAST_BITS;
    return fits && verify('sha256', Buffer.from(`${header}.${digest}`), key, decoded(proof))
      ? decoded(digest)
      : undefined;
  } catch {
    return undefined;
  }
}

export function checkSignature(
  envelope: Signed,
  signature: string | undefined,
  jwk: JsonWebKey | undefined,
): Verdict {
  if (!signature) return 'unsigned';
  const signed = signedDigest(signature, jwk);
  if (!signed) return 'wrong-key';
  // The specification does not say whether the hash is written in hex.
  const digest = signed.length === 32 ? signed.toString('hex') : signed.toString().toLowerCase();
  const { quoted, plain } = digestsOf(envelope);
  return digest === quoted ? 'valid-quoted' : digest === plain ? 'valid-plain' : 'hash-mismatch';
}
