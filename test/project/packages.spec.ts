import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import semver from 'semver';
import { expect, test } from 'vitest';
import { CHECKOUT } from '../embedded/harness.js';
import { TEST_SETTINGS } from '../support/app.js';
import { airside, scratchFolder } from '../support/cli.js';
import { createDatabase } from '../support/database.js';

const readJson = (file) => JSON.parse(readFileSync(join(CHECKOUT, file), 'utf8'));
const manifest = readJson('package.json');
const locked = Object.entries(readJson('package-lock.json').packages).map(([path, entry]) => ({
  ...entry,
  path,
  name: path.split('node_modules/').at(-1),
}));

/** Nest's packages ask for exactly the versions that bring these, so no other can be chosen. */
const BROUGHT_BY_NEST = ['@whatwg-node/promise-helpers', 'cookie', 'file-type'];

test('no package warns about the oldest Node, except a few that Nest brings', () => {
  const oldest = semver.minVersion(manifest.engines.node);
  const warning = locked.filter(({ engines }) => engines?.node && !semver.satisfies(oldest, engines.node));
  expect(warning.map(({ name }) => name).filter((name) => !BROUGHT_BY_NEST.includes(name))).toEqual([]);

  const direct = { ...manifest.dependencies, ...manifest.peerDependencies, ...manifest.devDependencies };
  // Airside's own copy of a package is the one at the top.
  const chosen = warning.filter(({ name, path }) => name in direct && path === `node_modules/${name}`);
  expect(chosen).toEqual([]);
});

test('what an application shares with Airside is a peer, with one copy in a production install', () => {
  const peers = Object.keys(manifest.peerDependencies).filter(
    (name) => !manifest.peerDependenciesMeta[name]?.optional,
  );
  expect(peers).toEqual(expect.arrayContaining(['@nestjs/core', 'graphql', '@mikro-orm/core']));
  // npm would take the other entry instead.
  expect(peers.filter((name) => manifest.dependencies[name] ?? manifest.devDependencies[name])).toEqual([]);
  for (const shared of peers) {
    const copies = locked.filter(({ name, dev }) => name === shared && !dev);
    expect(copies, shared).toHaveLength(1);
  }
});

test('fastify and pg are pinned to the versions that Nest and MikroORM bring', () => {
  const needsOf = (name) => locked.find((entry) => entry.name === name).dependencies;
  expect(manifest.dependencies).toMatchObject({
    fastify: needsOf('@nestjs/platform-fastify').fastify,
    pg: needsOf('@mikro-orm/postgresql').pg,
  });
});

test('a linked Airside refuses to start beside a second copy of graphql, and names both', async () => {
  const folder = scratchFolder();
  const main = join(folder, 'main.mjs');
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(CHECKOUT, join(folder, 'node_modules/airside'));
  writeFileSync(main, "import { runCli } from 'airside';\nawait runCli();\n");
  const environment = { ...TEST_SETTINGS, DATABASE_URL: await createDatabase() };
  expect(await airside(['migrate'], environment, { main })).toMatchObject({ code: 0 });

  const [ours, theirs] = [CHECKOUT, folder].map((root) => join(root, 'node_modules/graphql'));
  cpSync(ours, theirs, { recursive: true });
  expect(await airside(['migrate'], environment, { main })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`of graphql: the application uses ${theirs}, and Airside uses ${ours}.`),
  });
});
