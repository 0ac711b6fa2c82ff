// The nearest 20 with a capability, over HTTP, on registries of growing size.
// Usage: npm run bench:search [-- SIZE…]. A million records take about seven minutes and 3 GB to make.
import { cpus } from 'node:os';
import { v5 as nameBasedGuid, NIL } from 'uuid';
import { openDatabase } from '../src/db/open.js';
import { builtInTowns } from '../src/geo/built-in.js';
import { applyChanges } from '../src/registry/store.js';
import { codeLists } from '../src/standard/index.js';
import { wgs84Point } from '../src/standard/model/geometry.js';
import { serve, xkatJson } from '../test/support/cli.js';
import { PASSWORD, signedIn } from '../test/support/client.js';
import { resource } from '../test/support/fixtures.js';
import { cleanUp, scratchFolder } from '../test/support/hooks.js';
import { peakMemory } from './measure.js';

const SIZES = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [100_000, 1_000_000];
const [WARM_UP, SAMPLES, BATCH] = [50, 400, 20_000];
const [RARE, COMMON] = ['techn.SP.07', 'Brand.BB.01'];
const CASES = {
  'rare (1 in 5,000)': RARE,
  'common (1 in 4)': COMMON,
  'branch techn.SI': 'techn.SI',
  'branch techn': 'techn',
};

let state = 1;
const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
const pick = (list) => list[Math.floor(random() * list.length)];
const OTHERS = Object.keys(codeLists.Faehigkeit.labels).filter((code) => code !== RARE && code !== COMMON);

/** Within about 5 km of a real town, so that density follows settlement. */
function nearATown() {
  const town = pick(builtInTowns());
  return { town, lat: town.lat + (random() - 0.5) / 11, lon: town.lon + (random() - 0.5) / 7 };
}

/** One in twenty has no coordinates, and one in a hundred cannot be placed at all. */
function generated(index) {
  const [{ town, lat, lon }, chance] = [nearATown(), random()];
  const codes = new Set([
    pick(OTHERS),
    random() < 0.25 ? COMMON : pick(OTHERS),
    ...(random() < 0.0002 ? [RARE] : []),
  ]);
  const record = resource(`Einheit ${index}`, { primaerschluessel: nameBasedGuid(String(index), NIL) });
  const geometrie = chance < 0.05 ? undefined : wgs84Point(lat.toFixed(5), lon.toFixed(5));
  record.stammdaten.standort = {
    ort: chance < 0.01 ? 'Nirgendwo' : town.name,
    postleitzahl: '00000',
    land: { code: town.land },
    geometrie,
  };
  record.stammdaten.faehigkeit.bezeichnungskatalog = [...codes].map((code) => ({ code }));
  return { before: undefined, record, action: 'imported' };
}

async function fill(data, from, to) {
  const db = await openDatabase(data);
  for (let start = from; start < to; start += BATCH) {
    const changes = Array.from({ length: Math.min(BATCH, to - start) }, (_, index) =>
      generated(start + index),
    );
    await db.write((transaction) => applyChanges(transaction, { name: 'bench' }, changes));
  }
  await db.close();
}

async function measure(api, capability) {
  const times = [];
  for (let run = 0; run < WARM_UP + SAMPLES; run++) {
    const [{ lat, lon }, start] = [nearATown(), performance.now()];
    const { items } = await api.get(`/records?capability=${capability}&lat=${lat}&lon=${lon}&limit=20`);
    if (items.length === 0) throw new Error(`Nothing found for ${capability}`);
    if (run >= WARM_UP) times.push(performance.now() - start);
  }
  times.sort((a, b) => a - b);
  return `median ${times[SAMPLES / 2].toFixed(1)} ms, 95th percentile ${times[SAMPLES * 0.95].toFixed(1)} ms`;
}

/** A map of 700 pixels a side around a town, with every record in it. */
async function measureMap(api, zoom) {
  const half = (360 / 2 ** zoom / 256) * 350;
  const times = [];
  for (let run = 0; run < 21; run++) {
    const [{ lat, lon }, start] = [nearATown(), performance.now()];
    const view = {
      south: lat - half / 1.6,
      north: lat + half / 1.6,
      west: lon - half,
      east: lon + half,
      zoom,
    };
    await api.get(`/map/clusters?${new URLSearchParams(view)}`);
    times.push(performance.now() - start);
  }
  return `median ${times.sort((a, b) => a - b)[10].toFixed(0)} ms`;
}

try {
  // XKAT_BENCH_DATA keeps the registry for the next run, which then measures it as it is.
  const data = process.env.XKAT_BENCH_DATA ?? scratchFolder();
  const users = await xkatJson(['user', 'list', '--data', data]).catch(() => []);
  if (users.length === 0)
    await xkatJson(['user', 'add', 'chef', '--role', 'admin', '--password-stdin', '--data', data], PASSWORD);
  console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
  for (const [index, size] of SIZES.entries()) {
    if (users.length === 0) await fill(data, SIZES[index - 1] ?? 0, size);
    const node = await serve(data);
    const api = await signedIn(node.url, 'chef');
    console.log(`${size} records`);
    for (const [name, capability] of Object.entries(CASES))
      console.log(`  ${name.padEnd(18)} ${await measure(api, capability)}`);
    for (const zoom of [6, 8, 10]) console.log(`  map at zoom ${zoom}: ${await measureMap(api, zoom)}`);
    console.log(`  peak memory of the server: ${peakMemory(node)}`);
    await node.kill('SIGTERM');
  }
} finally {
  await cleanUp();
}
