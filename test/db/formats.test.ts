/**
 * The fixtures are the Land of `xkat demo --data`, with fictional records, as the version with that last migration
 * left it. Every later version must open them. Add one when a release has a new format, and never replace one.
 */
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect } from 'chai';
import { ON_SQLITE, serve } from '../support/cli.js';
import { PASSWORD, signedIn } from '../support/client.js';
import { scratchFolder } from '../support/hooks.js';
import { project } from '../support/needs.js';

describe('a data folder of an earlier version', () => {
  for (const name of readdirSync(project('test/fixtures')))
    it(`opens whole: ${name}`, async () => {
      const data = scratchFolder();
      writeFileSync(join(data, 'xkat.sqlite'), gunzipSync(readFileSync(project(`test/fixtures/${name}`))));
      const { url } = await serve(data, 0, { env: ON_SQLITE });
      const api = await signedIn(url, 'admin', 'fiktives-passwort');
      expect((await api.get('/records')).total).to.equal(197);
      expect(
        (await api.get('/records?place=Nauen&capability=Brand&origin=kreis&limit=1')).items[0].name,
      ).to.include('Nauen');
      expect([(await api.get('/outbox/1')).state, (await api.get('/requests/1')).id]).to.eql([
        'acknowledged',
        1,
      ]);
      await api.post('/users', { name: 'gast', role: 'viewer', password: PASSWORD });
      const { totals } = await (await signedIn(url, 'gast')).get('/records');
      expect(totals.map(({ kind }) => kind))
        .to.include('krankenhaus')
        .and.not.include('kritis');
      expect((await api.post('/inbox/2/accept')).decided).to.equal(15);
      expect((await api.get('/records')).total).to.equal(207);
      const { items } = await api.get('/dispatch/cases');
      expect(items.map(({ summary }) => summary)).to.eql(name.includes('0003') ? [] : ['H3']);
      expect(await api.get('/audit/verification')).to.include({ valid: true });
    });
});
