// Installs and builds whatever is missing, so that a fresh clone needs nothing but Node.
import { spawnSync } from 'node:child_process';
import { isBuilt, isInstalled, root } from './stamps.js';

const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`xkat needs Node 20.19 or later; this is ${process.version}.`);
  process.exit(2);
}

// Progress goes to standard error, which leaves standard output to the command that follows.
function run(notice, command) {
  console.error(notice);
  const { status } = spawnSync(command, { cwd: root, shell: true, stdio: ['ignore', 2, 2] });
  if (status === 0) return;
  console.error(`"${command}" failed. docs/operation.md, under "Installing", names the usual causes.`);
  process.exit(2);
}

if (!isInstalled())
  run(
    'Installing dependencies. If SQLite has to be compiled, this takes about two minutes.',
    'npm ci --include=dev',
  );
if (!isBuilt()) run('Building.', 'npm run --silent build');
