// Two nodes exchange messages while everything goes wrong; test/support/fault-run.ts says what, and what is checked.
// Usage: npm run bench:faults [-- MESSAGES KILLS SEED]
import { faultRun } from '../test/support/fault-run.js';
import { cleanUp } from '../test/support/hooks.js';
import { machine, timed } from './measure.js';

const [messages = 10_000, kills = 200, seed = 1] = process.argv.slice(2).map(Number);

try {
  console.log(`${messages} messages, ${kills} kills, seed ${seed}; ${machine()}`);
  console.log(
    await timed('none lost, none applied twice, none sent unconfirmed', () =>
      faultRun({ messages, kills, seed, faultRate: 0.005 }),
    ),
  );
} finally {
  await cleanUp();
}
