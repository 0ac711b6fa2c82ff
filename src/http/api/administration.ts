import { z } from 'zod';
import { listAudit } from '../../access/audit.js';
import { LEVELS } from '../../access/levels.js';
import { ROLES } from '../../access/roles.js';
import { getSettings, updateSettings } from '../../access/settings.js';
import { addUser, listUsers, updateUser } from '../../access/users.js';
import { getOverview } from '../../exchange/overview.js';
import { paging, route } from './route.js';

const A_MONTH_IN_MINUTES = 30 * 24 * 60;

export const administrationRoutes = [
  route({
    method: 'get',
    path: '/overview',
    role: 'viewer',
    summary: 'How many messages wait for a person',
    handle: ({ db }) => getOverview(db.read),
  }),
  route({
    method: 'get',
    path: '/settings',
    role: 'viewer',
    summary: "The node's settings",
    handle: ({ db }) => getSettings(db.read),
  }),
  route({
    method: 'patch',
    path: '/settings',
    role: 'admin',
    summary: "Change the node's settings",
    body: z
      .strictObject({
        name: z.string(),
        level: z.enum(LEVELS),
        secondPerson: z.boolean().describe('Whoever drafted a message may not confirm it'),
        patienceMinutes: z
          .number()
          .int()
          .min(1)
          .max(A_MONTH_IN_MINUTES)
          .describe('How long a partner may stay silent before a delivery fails'),
      })
      .partial(),
    handle: ({ db, person, body }) => updateSettings(db, person, body),
  }),
  route({
    method: 'get',
    path: '/users',
    role: 'admin',
    summary: 'List users',
    handle: async ({ db }) => ({ items: await listUsers(db.read), next: null }),
  }),
  route({
    method: 'post',
    path: '/users',
    role: 'admin',
    summary: 'Add a user',
    status: 201,
    body: z.strictObject({ name: z.string(), role: z.enum(ROLES), password: z.string() }),
    handle: ({ db, person, body }) => addUser(db, person, body),
  }),
  route({
    method: 'patch',
    path: '/users/{name}',
    role: 'admin',
    summary: "Change a user's role or password, or disable the user",
    params: z.object({ name: z.string() }),
    body: z.strictObject({ role: z.enum(ROLES), password: z.string(), disabled: z.boolean() }).partial(),
    handle: ({ db, person, params, body }) => updateUser(db, person, params.name, body),
  }),
  route({
    method: 'get',
    path: '/audit',
    role: 'admin',
    summary: 'The audit trail, newest first',
    query: z.strictObject(paging),
    handle: ({ db, query }) => listAudit(db.read, query),
  }),
];
