/** Which addresses a partner may have. */
import { Refusal } from '../refusal.js';
import { quote } from '../standard/text.js';

/** Where every xkat node takes messages. */
export const MESSAGE_PATH = '/xkat/1.0/nachrichten';

export const TRANSPORTS = ['http', 'osci', 'mail', 'file'] as const;

export type TransportName = (typeof TRANSPORTS)[number];

export function isLoopback(hostname: string): boolean {
  return hostname === 'localhost' || hostname === '[::1]' || /^127(\.\d+){3}$/.test(hostname);
}

/** Whether others on the network could read along. */
export function isExposed(address: string): boolean {
  const { protocol, hostname } = new URL(address);
  return protocol === 'http:' && !isLoopback(hostname);
}

function checkedMailAddress(input: string): string {
  const address = input.replace(/^mailto:/i, '').replace(/^[^<>]*<([^<>]+)>$/, '$1');
  if (/^[\w.!#$%&'*+/=?^`{|}~-]{1,64}@[\p{L}\d.-]{1,189}$/u.test(address)) return address;
  throw new Refusal(
    'invalid',
    'MAIL_ADDRESS',
    `${quote(input)} ist keine E-Mail-Adresse; erlaubt ist genau eine, etwa xkat@example.org.`,
  );
}

/** The address in full. For HTTP, one without a path is taken for that of an xkat node. OSCI encrypts by itself. */
export function checkedAddress(
  transport: Exclude<TransportName, 'file'>,
  text: string,
  allowPlainHttp = transport === 'osci',
): string {
  const input = text.trim();
  if (transport === 'mail') return checkedMailAddress(input);
  const url = URL.canParse(input) ? new URL(input) : undefined;
  if (!url || !['https:', 'http:'].includes(url.protocol)) {
    throw new Refusal(
      'invalid',
      'PARTNER_URL',
      `${quote(input)} ist keine gültige Adresse; erlaubt ist etwa ${transport === 'http' ? `https://xkat.example.org${MESSAGE_PATH}` : 'https://intermediaer.example.org/osci'}.`,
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
  if (transport === 'http' && url.pathname === '/') url.pathname = MESSAGE_PATH;
  url.hash = '';
  return url.href;
}
