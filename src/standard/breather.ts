import { setImmediate } from 'node:timers/promises';

const LONGEST_STRETCH_MS = 1;

/** Returns a function to await in a long loop. Now and then it lets other requests have their turn. */
export function breather(): () => Promise<void> {
  let since = performance.now();
  return async () => {
    if (performance.now() - since < LONGEST_STRETCH_MS) return;
    await setImmediate();
    since = performance.now();
  };
}
