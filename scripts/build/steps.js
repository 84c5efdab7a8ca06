// The parts of a build. Each does nothing when its output is up to date. Paths are from the project's folder.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync, rmSync } from 'node:fs';
import { join, relative } from 'node:path';
import { digestOf, filesUnder, write } from './files.js';

/** What the build remembers. It is inside dist/, so that deleting dist/ forgets it too. */
const NOTES = join('dist/.build');
const COMPILER_STATE = join(NOTES, 'tsbuildinfo');
const WEB_OUTPUT = join('dist/platform/http/web-client/public');
const SETTINGS = ['package.json', 'package-lock.json', 'tsconfig.json', 'scripts/build/steps.js'];

/** Copied into dist/, so that the installed package does not depend on React. */
const EXPLORER_VENDOR = {
  'graphiql.js': 'graphiql/graphiql.min.js',
  'graphiql.css': 'graphiql/graphiql.min.css',
  'graphiql.LICENSE': 'graphiql/LICENSE',
  'react.js': 'react/umd/react.production.min.js',
  'react-dom.js': 'react-dom/umd/react-dom.production.min.js',
  'react.LICENSE': 'react/LICENSE',
};

const inDist = (source) => join('dist', relative('src', source));
const isTypeScript = (file) => file.endsWith('.ts');

function compiledFiles() {
  const modules = filesUnder('src').filter((file) => isTypeScript(file) && !file.endsWith('.d.ts'));
  return modules.flatMap((file) =>
    ['.js', '.js.map', '.d.ts'].map((extension) => inDist(file).replace(/\.ts$/, extension)),
  );
}

/** Each copied file in dist/, and where it comes from. */
function assetFiles() {
  const sources = filesUnder('src').filter((file) => !isTypeScript(file));
  const assets = new Map(sources.map((file) => [inDist(file), file]));
  for (const [name, original] of Object.entries(EXPLORER_VENDOR)) {
    assets.set(join('dist/platform/graphql/explorer/public/vendor', name), join('node_modules', original));
  }
  return assets;
}

/** Copies what is not TypeScript, and removes the output of sources that are gone. */
export function copyAssets() {
  const assets = assetFiles();
  const wanted = new Set([...compiledFiles(), ...assets.keys()]);
  for (const file of filesUnder('dist')) {
    if (!wanted.has(file) && !file.startsWith(WEB_OUTPUT) && !file.startsWith(NOTES)) rmSync(file);
  }
  for (const [copy, original] of assets) write(copy, readFileSync(original));
}

export function compileServer() {
  const compiles = runStep('server', {
    sources: filesUnder('src').filter(isTypeScript),
    listOutput: () => compiledFiles().filter((file) => existsSync(file)),
    build(outputIsIntact) {
      // The compiler trusts its own notes, and would not write again a file that was deleted or edited.
      if (!outputIsIntact) rmSync(COMPILER_STATE, { force: true });
      return runTool('node_modules/typescript/bin/tsc');
    },
  });
  if (existsSync('dist/main.js')) chmodSync('dist/main.js', 0o755);
  return compiles;
}

export const isWebSource = (file) => !/generated\.ts$|node_modules/.test(file);

export function buildWebClient() {
  return runStep('browser client', {
    sources: [...filesUnder('web').filter(isWebSource), 'schema.graphql'],
    listOutput: () => filesUnder(WEB_OUTPUT),
    build: () => runTool('node_modules/vite/bin/vite.js', 'build', 'web', '--logLevel', 'error'),
  });
}

/** Builds unless both the sources and the output are as after the last success. Tells whether all is well. */
function runStep(name, { sources, listOutput, build }) {
  const note = join(NOTES, `${name.replaceAll(' ', '-')}.json`);
  const last = existsSync(note) ? JSON.parse(readFileSync(note, 'utf8')) : {};
  const input = digestOf([...sources, ...SETTINGS.filter((file) => existsSync(file))]);
  const outputIsIntact = last.output === digestOf(listOutput());
  if (last.succeeded && last.input === input && outputIsIntact) return true;

  console.error(`Building the ${name}...`);
  const succeeded = build(outputIsIntact);
  write(note, JSON.stringify({ succeeded, input, output: digestOf(listOutput()) }));
  return succeeded;
}

function runTool(...args) {
  const env = { ...process.env, NODE_ENV: 'production' };
  const stdio = ['ignore', process.stderr, process.stderr];
  return spawnSync(process.execPath, args, { env, stdio }).status === 0;
}
