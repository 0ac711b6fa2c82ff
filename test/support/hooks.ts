import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stopSharedPostgres } from './postgres.js';

const cleanups = [];

/** Runs after the present test, last in first out. */
export function afterTest(cleanup) {
  cleanups.push(cleanup);
}

export async function cleanUp() {
  while (cleanups.length > 0) await cleanups.pop()();
}

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'xkat-test-'));
  afterTest(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export const mochaHooks = { afterEach: cleanUp, afterAll: stopSharedPostgres };
