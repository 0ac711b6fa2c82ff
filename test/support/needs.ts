/** What tests need from outside the project. A group whose need is not met is skipped, by name. */
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const project = (path = '') => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const shared = (path) => project(`../shared/${path}`);

export const chromiumPath =
  process.env.XKAT_CHROMIUM ??
  (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
    .find((path) => existsSync(path));

/** `needs` are paths below ../shared, or `chromium`. */
export function describeWith(needs, title, body) {
  const missing = needs.filter((need) => (need === 'chromium' ? !chromiumPath : !existsSync(shared(need))));
  const names = missing.map((need) =>
    need === 'chromium' ? 'Chromium on the PATH or in XKAT_CHROMIUM' : `../shared/${need}`,
  );
  if (missing.length === 0) describe(title, body);
  else it.skip(`${title} (needs ${names.join(' and ')})`);
}
