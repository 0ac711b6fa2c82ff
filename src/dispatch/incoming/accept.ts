/** Stores what a dispatch centre has said, once. Nothing here touches the registry, or answers in a person's stead. */
import { isDeepStrictEqual } from 'node:util';
import { insertOne } from '../../db/batches.js';
import { flag, now, type Transaction } from '../../db/database.js';
import type { InboxRow } from '../../exchange/inbox/rows.js';
import type { Partner } from '../../exchange/partners.js';
import { Refusal } from '../../refusal.js';
import {
  isItemWord,
  isOpening,
  type CaseWord,
  type Content,
  type ItemWord,
  type Opening,
} from '../../transports/ucri/content.js';
import type { Incident, Requested } from '../../transports/ucri/incident.js';
import { openingOf, settleCase } from '../cases/settle.js';
import { storeTheirs } from '../catalogues/store.js';
import { routeOf, routeProblem } from '../centres.js';
import { answerFromRelease } from '../outgoing/confirm.js';
import { markDelivered } from '../outgoing/status.js';
import { freshStart, nextSequence, NODE_ITSELF, storeDraft } from '../outgoing/store.js';
import {
  cases,
  incidentOf,
  insertMessage,
  isOver,
  messages,
  storedContent,
  type CaseRow,
  type MessageRow,
} from '../rows.js';

export interface Arrival {
  content: Content;
  /** Of what is the same in a repeat. For UCRI2 that is what the signature covers, which the `messageId` is not. */
  hash: string;
  messageId?: string;
  wire: string | null;
}

const MOST_ITEMS = 500;
/** A UCRI 1.x note has neither id nor time, so the same words count as a repeat only this long. */
const SAME_NOTE_MS = 60_000;

async function isRepeat(
  transaction: Transaction,
  partner: Partner,
  { content, hash, messageId }: Arrival,
): Promise<boolean> {
  const received = () => messages(transaction).where({ partner_id: partner.id, state: 'received' });
  const sameId = messageId && (await received().where({ message_id: messageId }).first('sha256'));
  if (sameId && sameId.sha256 !== hash)
    throw new Refusal(
      'conflict',
      'DUPLICATE_KEY',
      'Die Kennung der Nachricht ist schon für eine andere vergeben.',
    );
  if (sameId) return true;
  // Asking again does no harm, and may mean that our answer was lost.
  if (content.kind === 'catalogue-request') return false;
  const undated = partner.transport === 'ucri1' && content.kind === 'note';
  if (undated && messageId) return false;
  const since = undated ? new Date(Date.now() - SAME_NOTE_MS).toISOString() : '';
  return (await received().where({ sha256: hash }).where('created_at', '>', since).first('id')) !== undefined;
}

/** Newest first, those that go on before those that are over. */
async function casesOf(
  transaction: Transaction,
  partner_id: string,
  sharedIncidentId: string,
): Promise<CaseRow[]> {
  const rows = await cases(transaction)
    .where({ partner_id, shared_id: sharedIncidentId.toLowerCase() })
    .whereNot({ state: 'draft' })
    .orderBy('id', 'desc');
  return rows.sort((a, b) => Number(isOver(a)) - Number(isOver(b)));
}

const itemsOf = (row: CaseRow): Requested[] => incidentOf(row).requestedResources ?? [];

type Filed = Pick<MessageRow, 'case_id' | 'unread'>;

async function newCase(
  transaction: Transaction,
  partner: Partner,
  { kind, incident }: Opening,
  { hash, messageId }: Arrival,
): Promise<Filed> {
  const { sharedIncidentId } = incident;
  const case_id = await insertOne(transaction, 'dispatch_cases', {
    partner_id: partner.id,
    direction: 'in',
    type: kind,
    shared_id: sharedIncidentId.toLowerCase(),
    state: 'open',
    created_at: now(),
    incident: JSON.stringify(incident),
  } satisfies Partial<CaseRow>);
  await transaction<InboxRow>('inbox').insert({
    partner_id: partner.id,
    case_id,
    message_id: messageId ?? null,
    type: `ucri-${kind}`,
    state: 'open',
    received_at: now(),
    sha256: hash,
    record_count: 0,
    findings: '[]',
    transport: partner.transport,
  });
  if (partner.transport === 'ucri1' && !(await routeProblem(transaction, partner))) {
    // Purely technical: it says that the incident has arrived, and carries nothing but its id.
    const id = await storeDraft(
      transaction,
      NODE_ITSELF,
      partner,
      { kind: 'retrieved', sharedIncidentId, at: now() },
      { case_id },
    );
    await messages(transaction)
      .where({ id })
      .update({
        ...freshStart(),
        confirmed_route: await routeOf(transaction, partner),
        sequence: await nextSequence(transaction),
      });
  }
  return { case_id, unread: 0 };
}

/** More resources for a known incident are a case of their own. The same sent again with other particulars updates it. */
async function fileOpening(
  transaction: Transaction,
  partner: Partner,
  opening: Opening,
  arrival: Arrival,
): Promise<Filed> {
  const { kind, incident } = opening;
  const asked = incident.requestedResources ?? [];
  if (asked.length > MOST_ITEMS)
    throw new Refusal(
      'invalid',
      'TOO_MANY',
      `Eine Anforderung darf höchstens ${MOST_ITEMS} Einsatzmittel nennen.`,
    );
  const live = (await casesOf(transaction, partner.id, incident.sharedIncidentId)).filter(
    (row) => row.direction === 'in' && row.type === kind && !isOver(row),
  );
  const has = (row: CaseRow, item: Requested): boolean =>
    itemsOf(row).some((known) => isDeepStrictEqual(known, item));
  const fresh = asked.filter((item) => !live.some((row) => has(row, item)));
  const same = live.find((row) => asked[0] === undefined || has(row, asked[0]));
  if (fresh.length > 0 || !same)
    return newCase(
      transaction,
      partner,
      { kind, incident: { ...incident, requestedResources: fresh.length > 0 ? fresh : undefined } },
      arrival,
    );
  const { sentByDispatcherAt, requestedResources } = incidentOf(same);
  const updated = JSON.stringify({ ...incident, sentByDispatcherAt, requestedResources } satisfies Incident);
  await cases(transaction).where({ id: same.id }).update({ incident: updated });
  return { case_id: same.id, unread: flag(!isDeepStrictEqual(JSON.parse(updated), incidentOf(same))) };
}

async function caseFor(
  transaction: Transaction,
  partner: Partner,
  word: CaseWord | ItemWord,
): Promise<CaseRow> {
  if (isItemWord(word)) {
    const asked = transaction('dispatch_items')
      .where({ request_id: word.requestId.toLowerCase() })
      .select('case_id');
    const row = await cases(transaction)
      .where({ partner_id: partner.id })
      .whereIn('id', asked)
      .whereNot({ state: 'draft' })
      .first();
    if (row) return row;
    throw new Refusal(
      'invalid',
      'REQUEST_UNKNOWN',
      'Die Antwort gehört zu keiner unserer Anforderungen an diese Leitstelle.',
    );
  }
  const all = await casesOf(transaction, partner.id, word.sharedIncidentId);
  const ours = all.filter(({ direction }) => direction === 'out');
  // A decision is about the handing over, if there was a request for the same incident too.
  const row =
    word.kind === 'note'
      ? all[0]
      : (ours.find(({ type }) => type === 'incident' && word.kind !== 'retrieved') ?? ours[0]);
  if (row) return row;
  throw new Refusal(
    'not-found',
    'CASE_UNKNOWN',
    `Die Nachricht gehört zu keinem Einsatz, den wir ${word.kind === 'note' ? 'mit dieser Leitstelle teilen' : 'dieser Leitstelle gesendet haben'}.`,
  );
}

async function file(transaction: Transaction, partner: Partner, arrival: Arrival): Promise<Filed> {
  const { content } = arrival;
  if (content.kind === 'catalogue-request')
    return { case_id: null, unread: flag(!(await answerFromRelease(transaction, partner, content))) };
  if (content.kind === 'catalogue') {
    await storeTheirs(transaction, partner, content);
    return { case_id: null, unread: 0 };
  }
  if (isOpening(content)) return fileOpening(transaction, partner, content, arrival);
  const row = await caseFor(transaction, partner, content);
  // An answer proves that what it answers has arrived.
  const opening =
    row.direction === 'out' && content.kind !== 'note' ? await openingOf(transaction, row) : undefined;
  if (opening?.attempts) await markDelivered(transaction, opening);
  return { case_id: row.id, unread: flag(content.kind !== 'retrieved') };
}

/** @throws Refusal for what belongs to nothing that we know; the transaction must then be undone. */
export async function accept(
  transaction: Transaction,
  partner: Partner,
  arrival: Arrival,
): Promise<'stored' | 'repeat'> {
  if (await isRepeat(transaction, partner, arrival)) return 'repeat';
  const { content, hash, messageId, wire } = arrival;
  const filed = await file(transaction, partner, arrival);
  await insertMessage(transaction, {
    ...filed,
    partner_id: partner.id,
    direction: 'in',
    kind: content.kind,
    state: 'received',
    message_id: messageId ?? null,
    sha256: hash,
    content: storedContent(content),
    wire: content.kind === 'catalogue' ? null : wire,
  });
  await settleCase(transaction, filed.case_id);
  return 'stored';
}
