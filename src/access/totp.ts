/** Time-based codes (RFC 6238) as every authenticator app makes them: SHA-1, six digits, thirty seconds. */

const PERIOD_MS = 30_000;

export interface Enrolment {
  /** Base32, for typing. */
  secret: string;
  /** `otpauth://…` */
  uri: string;
  /** The QR code of the URI, as a `data:` URL. */
  image: string;
}

export async function newEnrolment(node: string, user: string): Promise<Enrolment> {
  const [{ Secret, TOTP }, { renderSVG }] = await Promise.all([import('otpauth'), import('uqr')]);
  const secret = new Secret({ size: 20 });
  // A colon parts issuer and account in the URI, and a long name makes the QR code too fine to scan.
  const issuer = Array.from(`xkat ${node.replaceAll(':', '')}`)
    .slice(0, 40)
    .join('');
  const uri = new TOTP({ issuer, label: user, secret }).toString();
  const svg = Buffer.from(renderSVG(uri, { border: 4 }));
  return { secret: secret.base32, uri, image: `data:image/svg+xml;base64,${svg.toString('base64')}` };
}

/** The time step whose code this is. It may be one step off, for a clock that is and for slow typing. */
export async function stepOf(secret: string, code: string, at = Date.now()): Promise<number | undefined> {
  if (!/^\d{6}$/.test(code)) return undefined;
  const { TOTP } = await import('otpauth');
  const offset = new TOTP({ secret }).validate({ token: code, timestamp: at, window: 1 });
  return offset === null ? undefined : Math.floor(at / PERIOD_MS) + offset;
}
