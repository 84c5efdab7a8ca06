import { mkdirSync, mkdtempSync, readdirSync, readFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CHECKOUT } from '../embedded/harness.js';
import { installInto, launch } from './terminal.js';

const { devDependencies, peerDependencies } = JSON.parse(
  readFileSync(join(CHECKOUT, 'package.json'), 'utf8'),
);

/** What the guide has an application install beside Airside, in the versions of this checkout if it has them. */
const COMPANIONS = [
  '@as-integrations/express5',
  '@as-integrations/fastify',
  '@nestjs/platform-express',
  '@nestjs/testing',
  '@types/node',
  '@types/supertest',
  'class-transformer',
  'class-validator',
  'supertest',
  'typescript',
].map((name) => `${name}@${devDependencies[name] ?? 'latest'}`);

/** It must be of the version that npm chooses for the peer. */
const ORM_COMMAND = `@mikro-orm/cli@${peerDependencies['@mikro-orm/core']}`;

/** Packs and installs Airside once for the run. Every project of guide.ts shares these packages. */
export default async function setUp(project) {
  const folder = mkdtempSync(join(tmpdir(), 'airside-tarball-'));
  const tearDown = () => rm(folder, { recursive: true, force: true });
  try {
    const packed = await launch('npm', ['pack', '--pack-destination', folder], { cwd: CHECKOUT }).finished;
    if (packed.code !== 0) throw new Error(packed.output);
    const file = join(folder, readdirSync(folder)[0]);
    const installedIn = join(folder, 'application');
    mkdirSync(installedIn);
    await installInto(installedIn, [file, ...COMPANIONS, ORM_COMMAND]);
    project.provide('tarball', { file, installedIn, packOutput: packed.output });
  } catch (error) {
    await tearDown();
    throw error;
  }
  return tearDown;
}
