/** Posts a message to the partner's URL. Redirects are never followed: a person confirmed this address. */
import { request as plainRequest, type IncomingMessage } from 'node:http';
import { request as secureRequest } from 'node:https';
import { TLSSocket } from 'node:tls';
import { cleanText, quote } from '../standard/text.js';
import { charsetOf } from '../standard/xml/decode.js';
import { VERSION } from '../version.js';
import type { ConfirmedMessage, Outcome, Probe, Route, Transport } from './transport.js';

const LARGEST_REPLY = 1024 * 1024;

const NETWORK_FAULTS: Record<string, string> = {
  ECONNREFUSED: 'Unter dieser Adresse nimmt niemand die Verbindung an.',
  ECONNRESET: 'Die Verbindung wurde unterbrochen, bevor eine Antwort kam.',
  EPIPE: 'Die Verbindung wurde während der Übertragung unterbrochen.',
  ENOTFOUND: 'Der Rechnername ist unbekannt.',
  EAI_AGAIN: 'Der Rechnername lässt sich zurzeit nicht auflösen.',
  EHOSTUNREACH: 'Der Rechner ist nicht erreichbar.',
  ENETUNREACH: 'Das Netz des Partners ist nicht erreichbar.',
  ETIMEDOUT: 'Der Partner hat nicht rechtzeitig geantwortet.',
  EPROTO: 'Die verschlüsselte Verbindung kam nicht zustande. Spricht diese Adresse HTTPS?',
};

const STATUS_MEANINGS: Record<number, string> = {
  401: 'Der Partner erkennt unser Zugangstoken nicht an',
  403: 'Der Partner verweigert den Zugang',
  404: 'Unter dieser Adresse nimmt der Partner keine Nachrichten an',
  413: 'Die Nachricht ist dem Partner zu groß',
  429: 'Der Partner bittet darum, langsamer zu senden',
};

function networkFault(error: unknown): Outcome & { reason: string } {
  const code = (error as NodeJS.ErrnoException).code ?? 'unbekannt';
  const untrusted = /CERT|SELF_SIGNED|UNABLE_TO_VERIFY/.test(code);
  const reason = untrusted
    ? `Das Zertifikat des Partners ist nicht vertrauenswürdig (${code}).`
    : NETWORK_FAULTS[code];
  const notTaken = untrusted || ['ECONNREFUSED', 'ENOTFOUND', 'EAI_AGAIN', 'EPROTO'].includes(code);
  return { result: 'unavailable', reason: reason ?? `Die Verbindung ist gescheitert (${code}).`, notTaken };
}

function retryAfterMs(header = ''): number | undefined {
  const delay = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return delay > 0 ? delay : undefined;
}

/** To be asked while the connection is open. */
function expiryOf({ socket }: IncomingMessage): string | undefined {
  const until = socket instanceof TLSSocket ? Date.parse(socket.getPeerCertificate().valid_to) : NaN;
  return Number.isNaN(until) ? undefined : new Date(until).toISOString();
}

function outcomeOf(
  { statusCode: status = 0, headers }: IncomingMessage,
  bytes: Buffer,
  certificateExpiresAt?: string,
): Outcome {
  const reply = { bytes, charset: charsetOf(headers['content-type']), certificateExpiresAt };
  if (status >= 200 && status < 300) return { result: 'taken', reply };
  if (status >= 300 && status < 400) {
    const reason = `Der Partner leitet nach ${quote(cleanText(headers.location ?? ''))} um (HTTP ${status}). Umleitungen werden nicht befolgt; prüfen Sie die Adresse des Partners.`;
    return { result: 'declined', reason };
  }
  const passing = status >= 500 || status === 408 || status === 429;
  const meaning =
    STATUS_MEANINGS[status] ??
    (passing ? 'Das System des Partners ist gestört' : 'Der Partner hat die Nachricht nicht angenommen');
  const reason = `${meaning} (HTTP ${status}).`;
  return passing
    ? {
        result: 'unavailable',
        reason,
        retryAfterMs: retryAfterMs(headers['retry-after']),
        notTaken: status === 503 || status < 500,
      }
    : { result: 'declined', reason, reply };
}

function call(
  route: Route,
  message: ConfirmedMessage | undefined,
  signal: AbortSignal,
): Promise<IncomingMessage> {
  const headers = {
    ...(message && {
      'Content-Type': 'application/xml; charset=utf-8',
      'Content-Length': message.bytes.length,
    }),
    Accept: 'application/xml',
    'User-Agent': `xkat/${VERSION}`,
    ...(route.token && { Authorization: `Bearer ${route.token}` }),
  };
  const request = route.url.startsWith('https:') ? secureRequest : plainRequest;
  return new Promise((resolve, reject) => {
    // A connection of its own: one kept from earlier may have been dropped without our knowing.
    request(route.url, { method: message ? 'POST' : 'OPTIONS', headers, signal, agent: false }, resolve)
      .on('error', reject)
      .end(message?.bytes);
  });
}

/** Half a minute, and for a large message time to cross a slow line and be validated. */
function defaultDeadlineMs(size: number): number {
  return 30_000 + Math.ceil(size / 100);
}

export function httpTransport(deadlineMs: (size: number) => number = defaultDeadlineMs): Transport {
  return {
    async send(message, stop) {
      const attempt = new AbortController();
      const abort = (): void => attempt.abort();
      const timer = setTimeout(abort, deadlineMs(message.bytes.length));
      stop.addEventListener('abort', abort);
      try {
        stop.throwIfAborted();
        const response = await call(message.route, message, attempt.signal);
        const expiry = expiryOf(response);
        const chunks: Buffer[] = [];
        let size = 0;
        for await (const chunk of response as AsyncIterable<Buffer>) {
          chunks.push(chunk);
          size += chunk.length;
          if (size > LARGEST_REPLY) break;
        }
        return outcomeOf(response, Buffer.concat(chunks), expiry);
      } catch (error) {
        return networkFault(attempt.signal.aborted ? { code: 'ETIMEDOUT' } : error);
      } finally {
        clearTimeout(timer);
        stop.removeEventListener('abort', abort);
        abort();
      }
    },
  };
}

/** An xkat node sets this on its answer to OPTIONS if it knows the token. */
export const TOKEN_ACCEPTED = 'xkat-token-accepted';

const PROBE_DEADLINE_MS = 10_000;

/** Asks with OPTIONS, which has no body and which no system takes for a message. */
export async function probeHttp(route: Route): Promise<Probe> {
  const signal = AbortSignal.timeout(PROBE_DEADLINE_MS);
  let response: IncomingMessage;
  try {
    response = await call(route, undefined, signal);
  } catch (error) {
    return { result: 'failed', message: networkFault(signal.aborted ? { code: 'ETIMEDOUT' } : error).reason };
  }
  const certificateExpiresAt = expiryOf(response);
  response.destroy();
  const [outcome, status = 0] = [outcomeOf(response, Buffer.alloc(0)), response.statusCode];
  if (response.headers[TOKEN_ACCEPTED])
    return {
      result: 'ready',
      message: 'Der Partner ist erreichbar und erkennt unser Token an.',
      certificateExpiresAt,
    };
  if (outcome.result !== 'taken' && ![400, 405, 501].includes(status))
    return { result: 'failed', message: outcome.reason, certificateExpiresAt };
  const message = `Unter der Adresse antwortet ein System (HTTP ${status}). Ob es unser Token anerkennt, zeigt erst eine Nachricht.`;
  return { result: 'reachable', message, certificateExpiresAt };
}
