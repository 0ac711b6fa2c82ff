/** The built command, as a process of its own. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { expect } from 'chai';
import { eventually } from './client.js';
import { afterTest } from './hooks.js';
import { project } from './needs.js';
import { onPostgres, schemaFor } from './postgres.js';

const MAIN = project('dist/cli/main.js');

/** On PostgreSQL a schema stands in for the data folder. */
async function environment(args, env) {
  const at = args.indexOf('--data');
  return {
    ...process.env,
    ...(onPostgres && at >= 0 && { XKAT_DATABASE: await schemaFor(args[at + 1]) }),
    ...env,
  };
}

export async function xkat(args, input = '', env = {}) {
  const child = spawn(process.execPath, [MAIN, ...args], { env: await environment(args, env) });
  child.stdin.on('error', () => {}).end(input);
  const [out, err, [status]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  return { status, out, err };
}

/** Demands exit status 0, and returns what `--json` printed. */
export async function xkatJson(args, input?, env?) {
  const { status, out, err } = await xkat([...args, '--json'], input, env);
  expect(status, err + out).to.equal(0);
  return JSON.parse(out);
}

/** Starts `serve` or `demo`, and returns what it printed once it is ready. `shell` runs before it, such as a `ulimit`. */
export async function running(args, { env = {}, shell = '' } = {}) {
  const command = [process.execPath, MAIN, ...args, '--json'];
  const [program, ...rest] = shell ? ['sh', '-c', `${shell}; exec "$@"`, 'sh', ...command] : command;
  const child = spawn(program, rest, { env: await environment(args, env) });
  const closed = once(child, 'close');
  const kill = async (signal) => {
    child.kill(signal);
    return (await closed)[0];
  };
  afterTest(() => kill('SIGTERM'));
  let [out, log] = ['', ''];
  child.stdout.on('data', (chunk) => (out += chunk));
  child.stderr.on('data', (chunk) => (log += chunk));
  await eventually(() => out.endsWith('\n}\n') || (child.exitCode !== null && expect.fail(log)));
  expect(child.exitCode, log).to.equal(null);
  return { ...JSON.parse(out), kill, pid: child.pid, log: () => log };
}

export const serve = (data, port = 0, options?) =>
  running(['serve', '--data', data, '--port', String(port)], options);

/** The environment for a test that is about SQLite's file. */
export const ON_SQLITE = { XKAT_DATABASE: '' };
