/** A running node: the HTTP server, the courier and the collector, on one database. */
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createSecureServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import type { Logger } from 'pino';
import { nodeId } from '../access/settings.js';
import type { Database } from '../db/database.js';
import { Collector, type CollectorOptions } from '../exchange/arrivals/collector.js';
import { Courier, type CourierOptions } from '../exchange/outbox/courier.js';
import { Sweeper } from '../privacy/sweeper.js';
import { sha256 } from '../sha256.js';
import { createApp } from './app.js';

const GRACE_MS = 10_000;
/** Time for the largest message to come in over a slow line. */
const LONGEST_REQUEST_MS = 45 * 60_000;

export interface ServerOptions {
  host: string;
  /** 0 for any free one. */
  port: number;
  log: Logger;
  /** Believe the `X-Forwarded-For` and `X-Forwarded-Proto` of one proxy in front. */
  behindProxy?: boolean;
  /** PEM. Without it the node speaks plain HTTP. */
  tls?: { cert: Buffer; key: Buffer };
  /** What Prometheus presents. Without it there are no metrics. */
  metricsToken?: string;
  courier?: CourierOptions;
  collector?: CollectorOptions;
}

export interface RunningServer {
  url: string;
  /** Lets requests under way finish, then stops. The database stays open. */
  stop(): Promise<void>;
}

function urlOf({ address, port }: AddressInfo, secure: boolean): string {
  const host = address === '0.0.0.0' || address === '::' ? '127.0.0.1' : address;
  return `http${secure ? 's' : ''}://${host.includes(':') ? `[${host}]` : host}:${port}`;
}

export async function startServer(db: Database, options: ServerOptions): Promise<RunningServer> {
  const { host, port, log, tls, metricsToken, behindProxy } = options;
  const metrics = metricsToken ? (await import('./metrics.js')).createMetrics(db, metricsToken) : undefined;
  const courier = new Courier(db, log, { ...options.courier, onAttempt: metrics?.onAttempt });
  const collector = new Collector(db, log, options.collector);
  const sweeper = new Sweeper(db, log);
  const cookieName = `xkat-${sha256(await nodeId(db)).slice(0, 8)}`;
  const app = createApp(
    { db, cookieName, deliverSoon: () => void courier.round(), collect: () => collector.round() },
    log,
    { behindProxy, metrics },
  );
  const limits = { requestTimeout: LONGEST_REQUEST_MS };
  const server = tls ? createSecureServer({ ...limits, ...tls }, app) : createServer(limits, app);
  try {
    await once(server.listen(port, host), 'listening');
  } catch (cause) {
    const taken = (cause as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const why = taken ? 'the port is in use. Choose another with --port.' : (cause as Error).message;
    throw new Error(`Cannot listen on ${host}:${port}: ${why}`, { cause });
  }
  courier.start();
  collector.start();
  sweeper.start();

  return {
    url: urlOf(server.address() as AddressInfo, tls !== undefined),
    async stop() {
      const closed = once(server.close(), 'close');
      const sweeping = setInterval(() => server.closeIdleConnections(), 50);
      const deadline = setTimeout(() => server.closeAllConnections(), GRACE_MS);
      await Promise.all([closed, courier.stop(), collector.stop(), sweeper.stop()]);
      clearInterval(sweeping);
      clearTimeout(deadline);
    },
  };
}
