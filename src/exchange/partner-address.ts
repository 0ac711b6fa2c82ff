/** Which addresses a partner may have. */
import { Refusal } from '../refusal.js';
import { quote } from '../standard/text.js';

/** Where every xkat node takes messages. */
export const MESSAGE_PATH = '/xkat/1.0/nachrichten';

export const TRANSPORTS = ['http'] as const;

export type TransportName = (typeof TRANSPORTS)[number];

export function isLoopback(hostname: string): boolean {
  return hostname === 'localhost' || hostname === '[::1]' || /^127(\.\d+){3}$/.test(hostname);
}

/** Whether others on the network could read along. */
export function isExposed(address: string): boolean {
  const { protocol, hostname } = new URL(address);
  return protocol === 'http:' && !isLoopback(hostname);
}

/** The address in full. One without a path is taken for that of an xkat node. */
export function checkedAddress(input: string, allowPlainHttp: boolean): string {
  const url = URL.canParse(input) ? new URL(input) : undefined;
  if (!url || !['https:', 'http:'].includes(url.protocol)) {
    throw new Refusal(
      'invalid',
      'PARTNER_URL',
      `${quote(input)} ist keine gültige Adresse; erlaubt ist etwa https://xkat.example.org${MESSAGE_PATH}.`,
    );
  }
  if (url.username || url.password) {
    throw new Refusal(
      'invalid',
      'PARTNER_URL',
      'Die Adresse darf keine Zugangsdaten enthalten; dafür gibt es das Token des Partners.',
    );
  }
  if (isExposed(url.href) && !allowPlainHttp) {
    const reason =
      'Die Adresse ist unverschlüsselt. Verwenden Sie https:// oder erlauben Sie unverschlüsseltes HTTP für diesen Partner ausdrücklich (--allow-plain-http).';
    throw new Refusal('invalid', 'PLAIN_HTTP', reason);
  }
  if (url.pathname === '/') url.pathname = MESSAGE_PATH;
  url.hash = '';
  return url.href;
}
