// Brings dist/ up to date with src/ and web/. Does nothing when it already is.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const STAMP = 'node_modules/.cache/airside.built';
const COMPILER_STATE = 'node_modules/.cache/airside.tsbuildinfo';
const WEB_OUTPUT = 'dist/platform/http/web-client/public';
const SETTINGS = ['package.json', 'package-lock.json', 'tsconfig.json', 'scripts/build.js'];

/** Copied into dist/, so that the installed package does not depend on React. */
const EXPLORER_VENDOR = {
  'graphiql.js': 'graphiql/graphiql.min.js',
  'graphiql.css': 'graphiql/graphiql.min.css',
  'graphiql.LICENSE': 'graphiql/LICENSE',
  'react.js': 'react/umd/react.production.min.js',
  'react-dom.js': 'react-dom/umd/react-dom.production.min.js',
  'react.LICENSE': 'react/LICENSE',
};

function filesUnder(folder) {
  if (!fs.existsSync(folder)) return [];
  return fs
    .readdirSync(folder, { withFileTypes: true })
    .flatMap((entry) =>
      entry.isDirectory() ? filesUnder(join(folder, entry.name)) : join(folder, entry.name),
    )
    .sort();
}

function digestOf(files) {
  const hash = createHash('sha256');
  for (const file of files) hash.update(`\0${file}\0`).update(fs.readFileSync(file));
  return hash.digest('hex');
}

function write(file, content) {
  fs.mkdirSync(dirname(file), { recursive: true });
  fs.writeFileSync(file, content);
}

const inDist = (source) => join('dist', relative('src', source));
const sources = filesUnder('src');
const compiled = sources
  .filter((file) => file.endsWith('.ts') && !file.endsWith('.d.ts'))
  .flatMap((file) => ['.js', '.d.ts'].map((extension) => inDist(file).replace(/\.ts$/, extension)));
/** Each copied file in dist/, and where it comes from. */
const assets = new Map(sources.filter((file) => !file.endsWith('.ts')).map((file) => [inDist(file), file]));
for (const [name, original] of Object.entries(EXPLORER_VENDOR)) {
  assets.set(join('dist/platform/graphql/explorer/public/vendor', name), join('node_modules', original));
}

function removeStaleOutput() {
  const wanted = new Set([...compiled, ...assets.keys()]);
  for (const file of filesUnder('dist'))
    if (!wanted.has(file) && !file.startsWith(WEB_OUTPUT)) fs.rmSync(file);
}

function runTool(...args) {
  const env = { ...process.env, NODE_ENV: 'production' };
  return (
    spawnSync(process.execPath, args, { env, stdio: ['ignore', process.stderr, process.stderr] }).status === 0
  );
}

const settings = SETTINGS.filter((file) => fs.existsSync(file));
const webSources = filesUnder('web').filter((file) => !/generated\.ts$|node_modules/.test(file));
const server = digestOf([...sources, ...settings]);
const web = digestOf([...webSources, 'schema.graphql', ...settings]);
const [lastServer, lastWeb, lastOutput] = fs.existsSync(STAMP)
  ? fs.readFileSync(STAMP, 'utf8').split(' ')
  : [];
const outputIsIntact = lastOutput === digestOf(filesUnder('dist'));

function buildServer() {
  // The compiler trusts its own notes, and would not write again a file that was deleted or edited.
  if (!outputIsIntact) fs.rmSync(COMPILER_STATE, { force: true });
  removeStaleOutput();
  for (const [copy, original] of assets) write(copy, fs.readFileSync(original));
  const compiles = runTool('node_modules/typescript/bin/tsc');
  if (fs.existsSync('dist/main.js')) fs.chmodSync('dist/main.js', 0o755);
  return compiles;
}

const serverIsCurrent = outputIsIntact && lastServer === server;
const webIsCurrent = outputIsIntact && lastWeb === web;
if (!serverIsCurrent || !webIsCurrent) {
  console.error('Building...');
  const hasServer = serverIsCurrent || buildServer();
  const hasWeb =
    webIsCurrent || runTool('node_modules/vite/bin/vite.js', 'build', 'web', '--logLevel', 'error');
  write(STAMP, [hasServer && server, hasWeb && web, digestOf(filesUnder('dist'))].join(' '));
  process.exitCode = hasServer && hasWeb ? 0 : 1;
}
