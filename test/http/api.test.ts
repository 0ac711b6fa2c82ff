import { expect } from 'chai';
import { ROLES } from '../../src/access/roles.js';
import { routes } from '../../src/http/api/routes.js';
import { client } from '../support/client.js';
import { startNode } from '../support/node.js';

/** Stated here a second time, so that a slip in a route's declaration shows. */
function leastRole(method, path) {
  if (['GET /node', 'POST /setup', 'POST /session', 'GET /openapi.json'].includes(`${method} ${path}`))
    return 'anyone';
  if (
    /^\/(users|audit|privacy|backup|keys|certificates|intermediaries|mail-account|arrivals.*file)/.test(
      path,
    ) ||
    (method !== 'GET' && /^\/(partners|settings|codelists|places|map)/.test(path)) ||
    /^\/codelists.*changes/.test(path)
  )
    return 'admin';
  if (/\/(confirm|retry)$/.test(path)) return 'releaser';
  return path.startsWith('/session') ||
    (method === 'GET' && !/^\/(export|imports|import-mappings|capability-words|address|reusable)/.test(path))
    ? 'viewer'
    : 'editor';
}

describe('the JSON API', () => {
  it('lets each role into exactly its routes, and no change in without the CSRF token', async () => {
    const node = await startNode();
    const callers = {
      anyone: client(node.url),
      ...Object.fromEntries(ROLES.map((role) => [role, node[role]])),
    };
    const ranks = Object.keys(callers);
    const signsOut = ({ method, path }) => Number(method === 'delete' && path === '/session');
    for (const route of routes.toSorted((a, b) => signsOut(a) - signsOut(b))) {
      const [method, path] = [route.method.toUpperCase(), route.path.replace(/\{\w+\}/g, '9')];
      const needed = leastRole(method, route.path);
      if (method !== 'GET' && needed !== 'anyone') {
        await client(node.url, {
          ...node.admin.headers,
          'X-CSRF-Token': node.viewer.headers['X-CSRF-Token'],
        }).refused(method, path, {}, 403, 'CSRF_TOKEN');
      }
      for (const [role, caller] of Object.entries(callers)) {
        const { status } = await caller.call(method, path, method === 'GET' ? undefined : {});
        const label = `${role}: ${method} ${path}`;
        if (ranks.indexOf(role) >= ranks.indexOf(needed))
          expect(status, label).to.be.oneOf([200, 201, 204, 400, 404, 428]);
        else expect(status, label).to.equal(role === 'anyone' ? 401 : 403);
      }
    }
  });

  it('answers every kind of bad request with RFC 9457 and a German reason', async () => {
    const { url, editor } = await startNode();
    const broken = await fetch(`${url}/api/v1/records`, {
      method: 'POST',
      headers: { ...editor.headers, 'Content-Type': 'application/json' },
      body: '{',
    });
    expect(broken.headers.get('Content-Type')).to.include('application/problem+json');
    expect(await broken.json()).to.include({
      status: 400,
      title: 'Ungültige Eingabe',
      detail: 'Der Inhalt der Anfrage ist kein gültiges JSON.',
    });
    expect(
      (await editor.refused('GET', '/records?limit=0', undefined, 400, 'INPUT_INVALID')).detail,
    ).to.match(/^limit: Zu klein/);
    await editor.refused('GET', '/records?farbe=rot', undefined, 400, 'INPUT_INVALID');
    await editor.refused('GET', '/records/%E0', undefined, 400, 'UNREADABLE_REQUEST');
    await editor.refused('GET', '/inbox/eins', undefined, 400, 'INPUT_INVALID');
    await editor.refused('GET', '/nirgends', undefined, 404, 'NO_SUCH_PATH');
    await editor.refused('PATCH', '/records', {}, 405, 'METHOD');
  });

  it('describes each route, and tells its health without a sign-in', async () => {
    const { url } = await startNode();
    const { paths } = await client(url).get('/openapi.json');
    expect(Object.values(paths).flatMap(Object.keys)).to.have.length(routes.length);
    expect(paths['/outbox/{id}/confirm'].post.requestBody.content['application/json'].schema.required).to.eql(
      ['sha256'],
    );
    expect(await (await fetch(`${url}/health`)).json()).to.include({ status: 'ok' });
  });
});
