// Builds dist/: the server and the library with tsc, the browser application with esbuild.
import { execFileSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { build } from 'esbuild';
import { marked } from 'marked';
import { extractGeography } from './extract-geography.js';
import { BUILD_STAMP, root, sourceDigest } from './stamps.js';

process.chdir(root);
const digest = sourceDigest();
rmSync('dist', { recursive: true, force: true });
execFileSync(process.execPath, [createRequire(import.meta.url).resolve('typescript/bin/tsc')], {
  stdio: 'inherit',
});
chmodSync('dist/cli/main.js', 0o755);
extractGeography('dist/geography');

// The staff guide becomes a page, which has its own title.
const markdown = {
  name: 'markdown',
  setup: (bundler) =>
    bundler.onLoad({ filter: /\.md$/ }, ({ path }) => ({
      contents: marked.parse(readFileSync(path, 'utf8').replace(/^# .*/, '')),
      loader: 'text',
    })),
};

const { metafile } = await build({
  entryPoints: ['src/ui/main.tsx', 'src/ui/styles/app.css', 'src/ui/icon.svg'],
  outdir: 'dist/ui/assets',
  entryNames: '[name]-[hash]',
  loader: { '.woff2': 'file', '.png': 'file', '.svg': 'copy' },
  define: { 'process.env.NODE_ENV': '"production"' },
  target: ['chrome115', 'firefox119', 'safari17'],
  format: 'esm',
  bundle: true,
  splitting: true,
  minify: true,
  metafile: true,
  plugins: [markdown],
  logLevel: 'error',
});

const assets = Object.keys(metafile.outputs).map((path) => basename(path));
const page = readFileSync('src/ui/index.html', 'utf8').replace(
  /\/assets\/(\w+)(\.\w+)/g,
  (_, name, ending) => {
    return `/assets/${assets.find((asset) => asset.startsWith(`${name}-`) && asset.endsWith(ending))}`;
  },
);
writeFileSync('dist/ui/index.html', page);

// The bundle carries other people's code, so it must carry their licences.
const bundled = new Set(
  Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []),
);
const licences = [...bundled].sort().map((folder) => {
  const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  return `${name} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, 'utf8') : ''}`;
});
writeFileSync(
  'dist/ui/third-party-licences.txt',
  [...licences, 'Fira Sans (OFL-1.1), as shipped by @kern-ux/native\n'].join('\n\n-----\n\n'),
);

writeFileSync(BUILD_STAMP, digest);
