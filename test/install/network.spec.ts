import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { CHECKOUT, privateFolder } from '../embedded/harness.js';
import { npm } from './terminal.js';

const TOOL = { name: 'tool', version: '1.0.0' };
const writeJson = (file: string, value: unknown) => writeFileSync(file, JSON.stringify(value));

/** A registry with one package, whose first download is cut off. */
async function flakyRegistry(folder: string) {
  mkdirSync(join(folder, 'package'));
  writeJson(join(folder, 'package/package.json'), TOOL);
  const archive = execFileSync('tar', ['-cz', 'package'], { cwd: folder });
  let downloads = 0;
  const server = createServer((request, response) => {
    if (request.url !== '/tool.tgz') {
      const versions = { [TOOL.version]: { ...TOOL, dist: { tarball: `${url}/tool.tgz` } } };
      response.end(JSON.stringify({ name: TOOL.name, versions }));
    } else if (++downloads === 1) request.socket.resetAndDestroy();
    else response.end(archive);
  }).listen(0, '127.0.0.1');
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return url;
}

describe('installing', () => {
  it.each([
    ['devDependencies', { dev: true }],
    ['optionalDependencies', { optional: true, os: [process.platform], cpu: [process.arch] }],
  ])('gets %s despite a lost connection and NODE_ENV=production, once', async (kind, flags) => {
    const cwd = privateFolder();
    const needs = { [kind]: { tool: TOOL.version } };
    const packages = { '': needs, 'node_modules/tool': { version: TOOL.version, ...flags } };
    cpSync(join(CHECKOUT, 'scripts'), join(cwd, 'scripts'), { recursive: true });
    writeJson(join(cwd, 'package.json'), {
      type: 'module',
      scripts: { go: 'node scripts/launch.js install' },
      ...needs,
    });
    writeJson(join(cwd, 'package-lock.json'), { lockfileVersion: 3, packages });
    const env = {
      NODE_ENV: 'production',
      npm_config_registry: await flakyRegistry(cwd),
      npm_config_cache: join(cwd, 'cache'),
      npm_config_fetch_retries: '0',
      npm_config_update_notifier: 'false',
    };

    const first = await npm(['run', 'go'], { cwd, env }).finished;
    expect(first).toEqual({ code: 0, output: expect.stringContaining('Trying again') });
    expect(existsSync(join(cwd, 'node_modules/tool/package.json'))).toBe(true);
    expect(JSON.parse(readFileSync(join(cwd, 'package-lock.json'), 'utf8')).packages).toEqual(packages);

    const second = await npm(['run', 'go'], { cwd, env }).finished;
    expect(second).toEqual({ code: 0, output: expect.not.stringContaining('Installing') });
  });
});
