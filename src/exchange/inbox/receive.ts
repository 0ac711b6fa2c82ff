/**
 * Takes a message from a partner. The message, its inbox entry and its receipt are stored in one
 * transaction, and the answer is returned only after the commit. Nothing here touches the registry.
 */
import { createHash } from 'node:crypto';
import { getSettings } from '../../access/settings.js';
import { forMessages, listsInForce } from '../../codelists/in-force.js';
import { insertAll, insertOne } from '../../db/batches.js';
import { now, type Database, type Queries, type Transaction } from '../../db/database.js';
import { summarize } from '../../registry/summary.js';
import { sha256 } from '../../sha256.js';
import { breather } from '../../standard/breather.js';
import { canonical } from '../../standard/compare.js';
import { finding, type Finding, type Problem } from '../../standard/findings.js';
import {
  isReceiptType,
  messageTypes,
  type Message,
  type MessageType,
} from '../../standard/model/nachrichten.js';
import { inspect, TOO_LARGE, type ReadOptions } from '../../standard/read.js';
import { idOf, recordsOf } from '../../standard/record.js';
import { quote } from '../../standard/text.js';
import { matchReceipt } from '../outbox/match-receipt.js';
import { draftReceipt } from '../outbox/receipt-draft.js';
import type { TransportName } from '../partner-address.js';
import type { Sender } from '../partners.js';
import { requestAnsweredBy } from '../requests/link.js';
import { acknowledgement, objection } from './receipts.js';
import type { InboxRecordRow, InboxRow } from './rows.js';

export interface Answer {
  result: 'stored' | 'invalid' | 'conflict';
  /** The 0111 or 0112. None where the message was itself a receipt: those are never answered by one. */
  receipt: string | null;
  findings: Finding[];
  messageId?: string;
  inboxId: number;
  /** It had come before. */
  repeated: boolean;
}

/** How a message came. Only by HTTP is its receipt the answer; otherwise that is drafted as a message of its own. */
export interface Via {
  transport: TransportName;
  /** The certificate that signed it. */
  signer?: string;
}

/** By a signature, or by the partner's token. */
export const isProven = ({
  transport,
  signer,
}: {
  transport: TransportName;
  signer?: string | null;
}): boolean => transport === 'http' || Boolean(signer);

const HTTP: Via = { transport: 'http' };

/** A larger message that is refused keeps its entry and reasons, but not its bytes. */
const LARGEST_REFUSED_KEPT = 32 * 1024 * 1024;

interface Arrival {
  partner: Sender;
  via: Via;
  bytes: Buffer;
  hash: string;
  type?: MessageType;
  messageId?: string;
}

async function store(
  transaction: Transaction,
  arrival: Arrival,
  row: Pick<InboxRow, 'state' | 'findings'> & Partial<InboxRow>,
): Promise<number> {
  const { partner, via, bytes, hash, type = null, messageId = null } = arrival;
  const defaults = {
    partner_id: partner.id,
    message_id: messageId,
    type,
    received_at: now(),
    sha256: hash,
    record_count: 0,
    transport: via.transport,
    signer: via.signer ?? null,
  };
  const id = await insertOne(transaction, 'inbox', { ...defaults, ...row });
  const keep = bytes.length > 0 && (row.state !== 'refused' || bytes.length <= LARGEST_REFUSED_KEPT);
  if (keep) await transaction('inbox_bodies').insert({ inbox_id: id, bytes });
  return id;
}

/** Keeps the refusal for staff to see; once, however often the same bytes come. */
async function refuse(
  transaction: Transaction,
  arrival: Arrival,
  result: Answer['result'],
  findings: Finding[],
): Promise<Answer> {
  const { partner, hash, type, messageId } = arrival;
  const same = {
    partner_id: partner.id,
    sha256: hash,
    state: 'refused',
    findings: JSON.stringify(findings),
  } as const;
  const earlier = await transaction<InboxRow>('inbox').where(same).first('id', 'receipt');
  if (earlier)
    return { result, receipt: earlier.receipt, findings, messageId, inboxId: earlier.id, repeated: true };
  const { name } = await getSettings(transaction);
  const receipt = isReceiptType(type) ? null : await objection(name, partner.name, messageId, findings);
  const inboxId = await store(transaction, arrival, { ...same, receipt });
  return { result, receipt, findings, messageId, inboxId, repeated: false };
}

function repeatOf({ id, receipt, findings, message_id }: InboxRow): Answer {
  return {
    result: 'stored',
    receipt,
    findings: JSON.parse(findings) as Finding[],
    messageId: message_id ?? undefined,
    inboxId: id,
    repeated: true,
  };
}

function withoutRecords(message: Message): Message {
  return { ...message, ressource1: undefined, ressource2: undefined } as Message;
}

type NewRecordRow = Omit<InboxRecordRow, 'inbox_id' | 'decision' | `decided_${string}`>;

/** The rows of the records, and a digest that is the same for the same message in any encoding or layout. */
async function digestMessage(message: Message): Promise<{ rows: NewRecordRow[]; digest: string }> {
  const head = [message.type, message.hints, canonical(messageTypes[message.type], withoutRecords(message))];
  const hash = createHash('sha256').update(JSON.stringify(head));
  const rows: NewRecordRow[] = [];
  const breathe = breather();
  for (const [position, record] of recordsOf(message).entries()) {
    const summary = summarize(record);
    hash.update(summary.digest);
    rows.push({ record_id: idOf(record), position, ...summary, content: JSON.stringify(record) });
    await breathe();
  }
  return { rows, digest: hash.digest('hex') };
}

function idTaken(message: Message): Finding {
  const reason = `Die nachrichtenID ${quote(message.nachrichtenID)} ist schon für eine andere Nachricht vergeben; erlaubt ist nur eine Wiederholung durch denselben Partner mit demselben Inhalt.`;
  const problem: Problem = { code: 'DUPLICATE_KEY', reason, value: message.nachrichtenID };
  return finding(problem, { line: null, path: `/${messageTypes[message.type].name}/nachrichtenID` });
}

function storedBytes(db: Queries, partner: Sender, hash: string): Promise<InboxRow | undefined> {
  return db<InboxRow>('inbox')
    .where({ partner_id: partner.id, sha256: hash })
    .whereNotNull('message_key')
    .first();
}

/** @throws only for a failure of ours, in which case nothing is stored and the partner should try again. */
export async function receive(
  db: Database,
  partner: Sender,
  bytes: Buffer,
  options?: ReadOptions,
  via = HTTP,
): Promise<Answer> {
  const commit = (work: (transaction: Transaction) => Promise<Answer>): Promise<Answer> =>
    db.write(async (transaction) => {
      const answer = await work(transaction);
      const { receipt, inboxId } = answer;
      if (receipt !== null && via.transport !== 'http')
        await draftReceipt(
          transaction,
          {
            inboxId,
            partnerId: partner.id,
            byCarrier: via.transport === 'file',
            proven: isProven(via),
          },
          receipt,
        );
      return answer;
    });
  const hash = sha256(bytes);
  const repeated = await storedBytes(db.read, partner, hash);
  if (repeated)
    return via.transport === 'http' ? repeatOf(repeated) : commit(() => Promise.resolve(repeatOf(repeated)));

  const lists = forMessages(await listsInForce(db.read));
  const { message, findings, type, messageId } = await inspect(bytes, { ...options, lists });
  const arrival = { partner, via, bytes, hash, type, messageId };
  if (!message) return commit((transaction) => refuse(transaction, arrival, 'invalid', findings));

  const { rows, digest } = await digestMessage(message);
  const { name } = await getSettings(db.read);
  const isReceipt = message.type === '0111' || message.type === '0112';
  const receipt = isReceipt
    ? null
    : await acknowledgement(name, partner.name, message.nachrichtenID, findings);

  return commit(async (transaction) => {
    const message_key = message.nachrichtenID.toLowerCase();
    const known = await transaction<InboxRow>('inbox').where({ message_key }).first();
    if (known?.partner_id === partner.id && known.content_digest === digest) return repeatOf(known);
    if (known) return refuse(transaction, arrival, 'conflict', [idTaken(message)]);

    const matched = isReceipt && (await matchReceipt(transaction, partner.id, message, isProven(via)));
    const inbox_id = await store(transaction, arrival, {
      message_key,
      state: matched ? 'matched' : 'open',
      content_digest: digest,
      request_id: await requestAnsweredBy(transaction, partner.id, message),
      record_count: rows.length,
      head: JSON.stringify(withoutRecords(message)),
      findings: JSON.stringify(findings),
      receipt,
    });
    await insertAll(
      transaction,
      'inbox_records',
      rows.map((row) => ({ inbox_id, ...row })),
    );
    return { result: 'stored', receipt, findings, messageId, inboxId: inbox_id, repeated: false };
  });
}

/** Lets staff see that a message was turned away unread. One entry stands for all of a day. */
export function refuseOversized(db: Database, partner: Sender): Promise<Answer> {
  const arrival = { partner, via: HTTP, bytes: Buffer.alloc(0), hash: `too large on ${now().slice(0, 10)}` };
  return db.write((transaction) =>
    refuse(transaction, arrival, 'invalid', [finding(TOO_LARGE, { line: null, path: '/' })]),
  );
}
