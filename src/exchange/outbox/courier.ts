/**
 * Delivers confirmed messages: one at a time and in order for each partner, and partners side by side,
 * so that a dead one holds up no other. All that it knows is in the database, so a restart loses nothing.
 * A repeat carries the same id and bytes, because the partner may have stored the first attempt.
 */
import { setMaxListeners } from 'node:events';
import type { Logger } from 'pino';
import type { Database } from '../../db/database.js';
import { httpTransport } from '../../transports/http.js';
import type { Transport } from '../../transports/transport.js';
import type { TransportName } from '../partner-address.js';
import { headOfQueue, isDue, passGate } from './gate.js';
import type { OutboxRow } from './rows.js';
import { failSilent, settleAttempt } from './settle.js';

const ROUND_EVERY_MS = 500;

export interface CourierOptions {
  clock?: () => number;
  /** How long one attempt may take, for a message of this size. */
  deadlineMs?: (size: number) => number;
}

export class Courier {
  private readonly transports: Record<TransportName, Transport>;
  private readonly clock: () => number;
  private readonly busy = new Set<string>();
  private readonly work = new Set<Promise<void>>();
  private readonly stopping = new AbortController();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly db: Database,
    private readonly log: Logger,
    options: CourierOptions = {},
  ) {
    this.transports = { http: httpTransport(options.deadlineMs) };
    this.clock = options.clock ?? Date.now;
    setMaxListeners(0, this.stopping.signal);
  }

  start(): void {
    this.timer = setInterval(() => void this.round(), ROUND_EVERY_MS);
    void this.round();
  }

  /** Breaks off attempts that are under way; they are made again after the next start. */
  async stop(): Promise<void> {
    clearInterval(this.timer);
    this.stopping.abort();
    await Promise.all(this.work);
  }

  /** Delivers all that is due, and resolves when the attempts that it began have ended. Never rejects. */
  round(): Promise<void> {
    return this.track(async () => {
      await failSilent(this.db, this.clock());
      const waiting = await this.db
        .read<OutboxRow>('outbox')
        .where({ state: 'confirmed' })
        .distinct('partner_id');
      await Promise.all(waiting.map(({ partner_id }) => this.track(() => this.serve(partner_id))));
    });
  }

  private track(task: () => Promise<void>): Promise<void> {
    if (this.stopping.signal.aborted) return Promise.resolve();
    const running: Promise<void> = task()
      .catch((err: unknown) => {
        this.log.error({ err }, 'delivery interrupted by a failure of ours; it will be tried again');
      })
      .finally(() => this.work.delete(running));
    this.work.add(running);
    return running;
  }

  private async serve(partnerId: string): Promise<void> {
    if (this.busy.has(partnerId)) return;
    this.busy.add(partnerId);
    try {
      while (
        isDue(await headOfQueue(this.db.read, partnerId), this.clock()) &&
        !this.stopping.signal.aborted
      ) {
        await this.attempt(partnerId);
      }
    } finally {
      this.busy.delete(partnerId);
    }
  }

  private async attempt(partnerId: string): Promise<void> {
    const passed = await passGate(this.db, partnerId, this.clock());
    if (!passed) return;
    const { row, message } = passed;
    const outcome = await this.transports[message.route.transport as TransportName].send(
      message,
      this.stopping.signal,
    );
    if (outcome.result === 'unavailable' && this.stopping.signal.aborted) return;
    await settleAttempt(this.db, row, outcome, this.clock());
    this.log.info(
      { nachrichtenID: row.message_id, partner: partnerId, result: outcome.result },
      'delivery attempted',
    );
  }
}
