/** Runs each call through sign-in, role, CSRF and input checks before its handler sees it. */
import { promisify } from 'node:util';
import { parse as parseCookies } from 'cookie';
import express, { type Request, type Response, type Router } from 'express';
import { z } from 'zod';
import { sameSecret } from '../../access/secrets.js';
import { personFor, requireRole, type Person } from '../../access/sessions.js';
import { groupBy } from '../../group-by.js';
import { parseInput } from '../../input.js';
import { Refusal } from '../../refusal.js';
import { beyondLimit, LIMITS } from '../../tables/limits.js';
import { sendProblem } from '../problem.js';
import { progressTo, sendLine, wantsLines } from './progress.js';
import { Download, MEDIA_TYPES, type Route, type Services } from './route.js';

/** PostgreSQL can store no null character. */
const reviver = (_key: string, value: unknown): unknown =>
  typeof value === 'string' ? value.replaceAll('\0', '\uFFFD') : value;
// Enough for the GUIDs of the largest message; before sign-in, enough for a name and a password.
const readJson = promisify<Request, Response>(express.json({ limit: '32mb', reviver }));
const readSmallJson = promisify<Request, Response>(express.json({ limit: '16kb', reviver }));

export function sessionToken(request: Request, cookieName: string): string | undefined {
  return parseCookies(request.get('Cookie') ?? '')[cookieName];
}

async function admit(
  { db, cookieName }: Services,
  { role, method }: Route,
  request: Request,
): Promise<Person | undefined> {
  const token = sessionToken(request, cookieName);
  const person = token ? await personFor(db.read, token) : undefined;
  if (role === 'anyone') return person;
  if (!person) throw new Refusal('unauthenticated', 'SIGN_IN_REQUIRED', 'Bitte melden Sie sich an.');
  if (method !== 'get' && !sameSecret(request.get('X-CSRF-Token') ?? '', person.csrfToken)) {
    throw new Refusal(
      'forbidden',
      'CSRF_TOKEN',
      'Der Header X-CSRF-Token fehlt oder gehört zu einer anderen Anmeldung.',
    );
  }
  requireRole(person, role);
  return person;
}

/**
 * A body must declare itself as JSON. A form on another site cannot do that, which protects the sign-in;
 * and a selection sent in another format must not be mistaken for no selection, which means "all".
 */
async function bodyOf({ role }: Route, request: Request, response: Response): Promise<unknown> {
  if (request.is('application/json') === false && request.get('Content-Length') !== '0') {
    throw new Refusal(
      'invalid',
      'JSON_REQUIRED',
      'Der Inhalt muss JSON sein, mit „Content-Type: application/json“.',
    );
  }
  await (role === 'anyone' ? readSmallJson : readJson)(request, response);
  return request.body ?? {};
}

const readFile = promisify<Request, Response>(express.raw({ type: () => true, limit: LIMITS.fileBytes }));

async function fileOf(request: Request, response: Response): Promise<Buffer> {
  if (Number(request.get('Content-Length')) > LIMITS.fileBytes) {
    response.set('Connection', 'close');
    throw beyondLimit('FILE_TOO_LARGE');
  }
  if (request.is('multipart'))
    throw new Refusal(
      'invalid',
      'FILE_REQUIRED',
      'Der Inhalt muss die Datei selbst sein, kein Formular (curl: --data-binary).',
    );
  await readFile(request, response);
  if (Buffer.isBuffer(request.body) && request.body.length > 0) return request.body;
  throw new Refusal('invalid', 'FILE_EMPTY', 'Die Datei ist leer.');
}

const NOTHING = z.strictObject({});

async function run(services: Services, route: Route, request: Request, response: Response): Promise<void> {
  // PostgreSQL can store no such character, and nothing has one.
  if (request.url.includes('%00'))
    throw new Refusal('invalid', 'INPUT_INVALID', 'Die Adresse enthält ein Nullzeichen.');
  const person = await admit(services, route, request);
  const params = parseInput(route.params ?? NOTHING, { ...request.params });
  // An empty parameter, as a form sends it, is no parameter.
  const query = parseInput(
    route.query ?? NOTHING,
    Object.fromEntries(Object.entries(request.query).filter(([, value]) => value !== '')),
  );
  const body = route.body && parseInput(route.body, await bodyOf(route, request, response));
  const file = route.upload ? await fileOf(request, response) : Buffer.alloc(0);
  const onProgress = route.long && wantsLines(request) ? progressTo(response) : undefined;
  const result = await route.handle({
    ...services,
    person,
    params,
    query,
    body,
    file,
    onProgress,
    request,
    response,
  });
  if (route.status === 204) response.status(204).end();
  else if (result instanceof Download)
    response
      .attachment(`${result.name}.${result.type}`)
      .set('Content-Type', MEDIA_TYPES[result.type])
      .send(result.bytes);
  else if (onProgress) {
    sendLine(response, { result });
    response.end();
  } else if (!route.produces) response.status(route.status ?? 200).json(result);
}

export function apiRouter(services: Services, routes: readonly Route[]): Router {
  const router = express.Router();
  const pattern = (path: string): string => path.replace(/\{(\w+)\}/g, ':$1');
  router.use((_request, response, next) => {
    response.set('Cache-Control', 'no-store');
    next();
  });
  for (const route of routes)
    router[route.method](pattern(route.path), (request, response) => run(services, route, request, response));
  for (const [path, same] of groupBy(routes, (route) => route.path)) {
    const allowed = same.map(({ method }) => method.toUpperCase()).join(', ');
    router.all(pattern(path), (_request, response) => {
      sendProblem(response.set('Allow', allowed), 405, 'METHOD', `Erlaubt ist hier nur ${allowed}.`);
    });
  }
  return router;
}
