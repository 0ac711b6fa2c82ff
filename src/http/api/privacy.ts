import { z } from 'zod';
import { countDue, cutoffFor } from '../../privacy/due.js';
import { findExperts } from '../../privacy/people.js';
import { checkDays, getRetention, setRetention } from '../../privacy/retention.js';
import { route } from './route.js';

const texts = z.array(z.string().max(1024)).max(100).optional();

const choice = {
  records: texts.describe("The GUIDs of the experts' records that are this person"),
  also: texts.describe(
    'Further names, numbers or addresses of the person, and details that the preview leaves',
  ),
  keep: texts.describe("Details of the preview that are not the person's own"),
  unreadable: z.boolean().optional().describe('Also delete what was kept aside and cannot be opened'),
};

// Names travel in bodies, since proxies log addresses. Erasing brings the readers of e-mail and OSCI, and loads late.
export const privacyRoutes = [
  route({
    method: 'post',
    path: '/privacy/search',
    role: 'admin',
    summary: 'Find experts by any of their details, also deleted ones and those that are only in the inbox',
    body: z.strictObject({ q: z.string().max(255) }),
    handle: async ({ db, body }) => ({ ...(await findExperts(db.read, body.q)), next: null }),
  }),
  route({
    method: 'post',
    path: '/privacy/preview',
    role: 'admin',
    summary: "What erasing a person would take, and which partners got the person's data. Nothing changes",
    body: z.strictObject(choice),
    handle: async ({ db, person, body }) =>
      (await import('../../privacy/erase.js')).previewErasure(db, person, body),
  }),
  route({
    method: 'post',
    path: '/privacy/erase',
    role: 'admin',
    summary: 'Erase a person for good, and draft the requests to delete for partners',
    body: z.strictObject({
      ...choice,
      digest: z.string().describe("The preview's; 409 if it no longer holds"),
    }),
    handle: async ({ db, person, body, deliverSoon }) =>
      (await import('../../privacy/erase.js')).erase(db, person, body, body.digest).finally(deliverSoon),
  }),
  route({
    method: 'get',
    path: '/privacy/retention',
    role: 'admin',
    summary: 'How long the content of settled messages is kept, and how many are `due` to lose it',
    query: z.strictObject({
      days: z.coerce.number().optional().describe('Count `due` for this period instead'),
    }),
    async handle({ db, query }) {
      const retention = await getRetention(db.read);
      const days = query.days ?? retention.days;
      checkDays(days);
      return {
        ...retention,
        due: days === null ? null : await countDue(db.read, cutoffFor(days, Date.now())),
      };
    },
  }),
  route({
    method: 'put',
    path: '/privacy/retention',
    role: 'admin',
    summary: 'Set that period',
    body: z.strictObject({ days: z.number().nullable().describe('Null: for ever') }),
    handle: ({ db, person, body }) => setRetention(db, person, body.days),
  }),
  route({
    method: 'post',
    path: '/privacy/expire',
    role: 'admin',
    summary: 'Apply it now, as the node does daily',
    handle: async ({ db, person }) => (await import('../../privacy/expire.js')).expire(db, person),
  }),
];
