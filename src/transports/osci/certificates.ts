/** The certificates in an envelope's headers, to which signatures and encrypted keys point. */
import { X509Certificate } from 'node:crypto';
import { malformed } from './unreadable.js';
import { attribute, bytesIn, find, need, tag, type Element } from './xml.js';

/** By the `Id` of their element, which is opaque. */
export type Listed = Map<string, { role: string; certificate: X509Certificate }>;

export const x509Data = ({ raw }: X509Certificate): string =>
  tag('ds:X509Data', {}, tag('ds:X509Certificate', {}, raw.toString('base64')));

export function certificateIn(parent: Element): X509Certificate {
  const bytes = bytesIn(need(parent, 'ds:X509Data', 'ds:X509Certificate'));
  try {
    const certificate = new X509Certificate(bytes);
    // The key is parsed only when it is asked for.
    if (certificate.publicKey.type === 'public') return certificate;
  } catch {
    // Refused below.
  }
  throw malformed('Ein Zertifikat ist nicht lesbar.');
}

/** The certificate that a `ds:KeyInfo` holds or points at. */
export function certificateFor(keyInfo: Element, listed: Listed): X509Certificate {
  const pointer = find(keyInfo, 'ds:RetrievalMethod');
  if (!pointer) return certificateIn(keyInfo);
  const entry = listed.get(attribute(pointer, 'URI').slice(1));
  if (!entry) throw malformed('Ein Zertifikat, auf das sie verweist, fehlt.');
  return entry.certificate;
}

/** The `Id` under which we list the certificate of a role such as `CipherCertificateAddressee`. */
export const idOf = (role: string): string => role.toLowerCase();

export const entriesFor = (roles: Record<string, X509Certificate>): string =>
  Object.entries(roles)
    .map(([role, certificate]) => tag(`osci:${role}`, { Id: idOf(role) }, x509Data(certificate)))
    .join('');

export const inRole = (listed: Listed, role: string): X509Certificate | undefined =>
  [...listed.values()].find((entry) => entry.role === role)?.certificate;
