/** Signing in at the OpenID provider, and its settings. */
import type { CookieOptions, Request } from 'express';
import type { Logger } from 'pino';
import { z } from 'zod';
import { CLEARANCES } from '../../access/clearance.js';
import { CALLBACK_PATH, FAILURE_PARAMETER } from '../../access/oidc/addresses.js';
import { SignInFailure } from '../../access/oidc/failure.js';
import { beginFlow, finishFlow } from '../../access/oidc/flow.js';
import { providerView, removeProvider, setProvider } from '../../access/oidc/provider.js';
import { ROLES } from '../../access/roles.js';
import { signInAs } from '../../access/sessions.js';
import { addressOf, cookieOf, cookieOptions } from '../credentials.js';
import { route } from './route.js';

const PENDING_MS = 15 * 60_000;

/** Lax, unlike the cookie of a sign-in: it must come along when the provider's site sends the browser back. */
const pendingOptions = (request: Request): CookieOptions => ({
  ...cookieOptions(request),
  sameSite: 'lax',
  path: CALLBACK_PATH,
});

/** A path on this node, whatever was asked for. */
const pageAt = (wanted = ''): string => (/^\/(?![/\\]|api\/)[!-~]{0,1000}$/.test(wanted) ? wanted : '/');

/** A browser is waiting, so the pages tell of a failure. */
function pageFor(error: unknown, page: string, log: Logger): string {
  if (!(error instanceof SignInFailure)) throw error;
  log.warn({ code: error.code, reason: error.reason }, 'sign-in at the provider failed');
  return `${page.replace(/[?#].*/, '')}?${FAILURE_PARAMETER}=${error.code}`;
}

const text = z.string().max(2000);

export const oidcRoutes = [
  route({
    method: 'get',
    path: '/oidc/start',
    role: 'anyone',
    summary: 'Send a browser to the OpenID provider',
    status: 303,
    query: z.strictObject({ next: z.string().optional().describe('The page to show afterwards') }),
    async handle({ db, log, cookieName, query, request, response }) {
      const page = pageAt(query.next);
      try {
        const { url, secret } = await beginFlow(db.read);
        response.cookie(`${cookieName}-oidc`, secret + page, {
          ...pendingOptions(request),
          maxAge: PENDING_MS,
        });
        return url;
      } catch (error) {
        return pageFor(error, page, log);
      }
    },
  }),
  route({
    method: 'get',
    path: '/oidc/callback',
    role: 'anyone',
    summary: 'Where the provider sends it back; sets the cookie',
    status: 303,
    query: z.looseObject({ code: z.string().optional(), state: z.string().optional() }),
    async handle({ db, log, cookieName, request, response }) {
      const [, secret, wanted] = /^(\w{64})(.*)/.exec(cookieOf(request, `${cookieName}-oidc`) ?? '') ?? [];
      try {
        const identity = await finishFlow(
          db.read,
          secret,
          new URLSearchParams(request.url.replace(/^[^?]*/, '')),
        );
        response.clearCookie(`${cookieName}-oidc`, pendingOptions(request));
        const { token } = await signInAs(db, identity, addressOf(request));
        // The page that follows is fetched without this strict cookie, and needs none; its own calls have it.
        response.cookie(cookieName, token, cookieOptions(request));
        return pageAt(wanted);
      } catch (error) {
        return pageFor(error, pageAt(wanted), log);
      }
    },
  }),
  route({
    method: 'get',
    path: '/oidc/provider',
    role: 'admin',
    summary: 'The OpenID provider, without the client secret',
    handle: async ({ db }) => ({ provider: await providerView(db.read) }),
  }),
  route({
    method: 'patch',
    path: '/oidc/provider',
    role: 'admin',
    summary: 'Set or change it. Changing or removing a group ends the sign-ins of its accounts',
    body: z
      .strictObject({
        issuer: text,
        clientId: text,
        clientSecret: text.describe('Never returned; required with a new issuer'),
        nodeUrl: text.describe('Where staff reach this node'),
        label: z.string().max(60).describe('On the button: „Anmelden mit …“'),
        scope: text.describe('Default: `openid profile`'),
        groupsClaim: text.describe('Default: `groups`; a path such as `realm_access.roles` works too'),
        groups: z
          .array(
            z.strictObject({
              group: text,
              role: z.enum(ROLES).nullable().default(null),
              clearances: z.array(z.enum(CLEARANCES)).default([]),
            }),
          )
          .max(200),
      })
      .partial(),
    handle: async ({ db, person, body }) => ({ provider: await setProvider(db, person, body) }),
  }),
  route({
    method: 'delete',
    path: '/oidc/provider',
    role: 'admin',
    summary: 'Forget it, which ends the sign-ins of its accounts',
    status: 204,
    handle: ({ db, person }) => removeProvider(db, person),
  }),
];
