// Tells whether node_modules/ and dist/ belong to the files as they are now. Needs no package.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));
export const BUILD_STAMP = join(root, 'dist', '.source-digest');

const readJson = (path) => JSON.parse(readFileSync(join(root, path), 'utf8'));

export function sourceDigest() {
  const sources = ['src', 'scripts'].flatMap((folder) =>
    readdirSync(join(root, folder), { recursive: true }).map((name) => join(folder, name)),
  );
  const hash = createHash('sha256');
  for (const path of [...sources.sort(), 'docs/anleitung.md', 'package-lock.json', 'tsconfig.json']) {
    if (statSync(join(root, path), { throwIfNoEntry: false })?.isFile())
      hash.update(path).update(readFileSync(join(root, path)));
  }
  return hash.digest('hex');
}

export function isBuilt() {
  return existsSync(BUILD_STAMP) && readFileSync(BUILD_STAMP, 'utf8') === sourceDigest();
}

/** npm writes its own list of what it installed last of all, so an install that broke off does not count. */
export function isInstalled() {
  if (!existsSync(join(root, 'node_modules', '.package-lock.json'))) return false;
  const installed = readJson('node_modules/.package-lock.json').packages;
  const wanted = Object.entries(readJson('package-lock.json').packages);
  return wanted.every(
    ([path, { version, optional }]) => path === '' || optional || installed[path]?.version === version,
  );
}
