import { z } from 'zod';
import { admitFile } from '../../exchange/arrivals/admit.js';
import { reviewPage } from '../../exchange/inbox/review.js';
import { INBOX_STATES, INBOX_TYPES } from '../../exchange/inbox/rows.js';
import { RECORD_STATUSES } from '../../exchange/inbox/status.js';
import { decide } from '../../exchange/inbox/take-over.js';
import { getInboxEntry, inboxXml, listInbox } from '../../exchange/inbox/views.js';
import { numbered, paging, route, Download } from './route.js';
import { isHidden } from './visibility.js';

const selection = z.strictObject({
  records: z.array(z.string()).optional().describe('GUIDs'),
  seen: z
    .record(
      z.string(),
      z.strictObject({ status: z.enum(RECORD_STATUSES), heldVersion: z.number().nullable() }),
    )
    .optional()
    .describe('From `open`, as it was shown; 409 if the registry has changed since'),
});

export const inboxRoutes = [
  route({
    method: 'get',
    path: '/inbox',
    role: 'viewer',
    tokens: true,
    summary: 'List incoming messages, refused ones too, newest first',
    query: z.strictObject({
      state: z.enum(INBOX_STATES).optional(),
      type: z.enum(INBOX_TYPES).optional().describe('`0103` includes what dispatch centres ask'),
      ...paging,
    }),
    handle: ({ db, person, query }) => listInbox(db.read, person, query, query),
  }),
  route({
    method: 'post',
    path: '/inbox',
    role: 'editor',
    summary:
      'Take a message from a data carrier. `receiptId` of the entry is the outgoing message with its receipt. An entry that the caller is not cleared for is stored, and not listed',
    upload: true,
    query: z.strictObject({ partner: z.string().optional().describe('Required unless the file is sealed') }),
    async handle({ db, person, query, file }) {
      const answers = await admitFile(db, person, file, query.partner);
      const items = [];
      for (const { inboxId, repeated } of answers)
        if (!(await isHidden(db.read, person, 'inbox', inboxId)))
          items.push({ ...(await getInboxEntry(db.read, inboxId)), repeated });
      return { items, next: null };
    },
  }),
  route({
    method: 'get',
    path: '/inbox/{id}',
    role: 'viewer',
    tokens: true,
    summary: 'One incoming message, with its findings and the status of each record that waits',
    params: numbered,
    handle: ({ db, params }) => getInboxEntry(db.read, params.id),
  }),
  route({
    method: 'get',
    path: '/inbox/{id}/records',
    role: 'viewer',
    tokens: true,
    summary: 'Its records, each with its status and its differences from ours',
    params: numbered,
    query: z.strictObject({ status: z.enum(RECORD_STATUSES).optional(), ...paging }),
    handle: ({ db, params, query }) => reviewPage(db.read, params.id, query.status, query),
  }),
  route({
    method: 'get',
    path: '/inbox/{id}/xml',
    role: 'viewer',
    tokens: true,
    summary: 'Its bytes as they came',
    produces: ['xml'],
    params: numbered,
    handle: async ({ db, params }) =>
      new Download(await inboxXml(db.read, params.id), `eingang-${params.id}`, 'xml'),
  }),
  route({
    method: 'post',
    path: '/inbox/{id}/accept',
    role: 'editor',
    summary:
      'Take over the named records; without `records`, all that are not older, deleted earlier or in conflict',
    params: numbered,
    body: selection,
    handle: ({ db, person, params, body }) => decide(db, person, params.id, 'accepted', body),
  }),
  route({
    method: 'post',
    path: '/inbox/{id}/reject',
    role: 'editor',
    summary: 'Decline the named records; without `records`, all that still wait',
    params: numbered,
    body: selection,
    handle: ({ db, person, params, body }) => decide(db, person, params.id, 'rejected', body),
  }),
];
