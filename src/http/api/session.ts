import type { CookieOptions, Request } from 'express';
import { z } from 'zod';
import { createFirstAdministrator } from '../../access/first-administrator.js';
import { LEVELS, type Level } from '../../access/levels.js';
import type { Role } from '../../access/roles.js';
import { signIn, signOut, type Person } from '../../access/sessions.js';
import { getSettings } from '../../access/settings.js';
import { hasAdministrator, updateUser } from '../../access/users.js';
import { Refusal } from '../../refusal.js';
import { route } from './route.js';
import { sessionToken } from './router.js';

export interface SessionView {
  name: string;
  role: Role;
  csrfToken: string;
}

export interface NodeView {
  name: string;
  level: Level;
  needsSetup: boolean;
  session: SessionView | null;
}

const view = ({ name, role, csrfToken }: Person): SessionView => ({ name, role, csrfToken });

const cookieOptions = (request: Request): CookieOptions => ({
  httpOnly: true,
  sameSite: 'strict',
  secure: request.secure,
  path: '/',
});

const addressOf = (request: Request): string => request.ip ?? 'unknown';

const credentials = { name: z.string().max(200), password: z.string().max(2000) };

export const sessionRoutes = [
  route({
    method: 'get',
    path: '/node',
    role: 'anyone',
    summary: "The node's name, whether it still needs its first administrator, and who is signed in",
    async handle({ db, person }): Promise<NodeView> {
      const { name, level } = await getSettings(db.read);
      return {
        name,
        level,
        needsSetup: !(await hasAdministrator(db.read)),
        session: person ? view(person) : null,
      };
    },
  }),
  route({
    method: 'post',
    path: '/setup',
    role: 'anyone',
    summary: 'Create the first administrator, with the token from the one-time link',
    status: 201,
    body: z.strictObject({
      token: z.string(),
      ...credentials,
      node: z
        .strictObject({ name: z.string(), level: z.enum(LEVELS) })
        .partial()
        .optional(),
    }),
    handle: ({ db, body }) => createFirstAdministrator(db, body),
  }),
  route({
    method: 'post',
    path: '/session',
    role: 'anyone',
    summary: 'Sign in: sets the cookie and returns the `csrfToken` that changes send as `X-CSRF-Token`',
    body: z.strictObject(credentials),
    async handle({ db, cookieName, body, request, response }) {
      const { person, token } = await signIn(db, { ...body, address: addressOf(request) });
      response.cookie(cookieName, token, cookieOptions(request));
      return view(person);
    },
  }),
  route({
    method: 'get',
    path: '/session',
    role: 'viewer',
    summary: 'Who is signed in',
    handle: ({ person }) => view(person),
  }),
  route({
    method: 'delete',
    path: '/session',
    role: 'viewer',
    summary: 'Sign out',
    status: 204,
    async handle({ db, cookieName, request, response }) {
      await signOut(db, sessionToken(request, cookieName) ?? '');
      response.clearCookie(cookieName, cookieOptions(request));
    },
  }),
  route({
    method: 'put',
    path: '/session/password',
    role: 'viewer',
    summary: "Change one's own password, which ends all of one's sign-ins",
    status: 204,
    body: z.strictObject({ current: credentials.password, password: credentials.password }),
    async handle({ db, person, body, request }) {
      await signIn(db, { name: person.name, password: body.current, address: addressOf(request) }).catch(
        (error: unknown) => {
          const wrong = error instanceof Refusal && error.kind === 'unauthenticated';
          throw wrong
            ? new Refusal('forbidden', 'WRONG_PASSWORD', 'Das bisherige Passwort ist falsch.')
            : error;
        },
      );
      await updateUser(db, person, person.name, { password: body.password });
    },
  }),
];
