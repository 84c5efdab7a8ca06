import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { CHECKOUT, databaseProcesses } from '../embedded/harness.js';
import { isRoot, NOBODY } from '../embedded/processes.js';
import { freePort } from '../support/free-port.js';
import { bareClone, npm } from './terminal.js';

const PASSWORD = 'a long enough password';
const ACCOUNT = `email: "kept@example.com", password: "${PASSWORD}"`;
const REGISTER = `mutation { userRegister(${ACCOUNT}, passwordConfirmation: "${PASSWORD}") { __typename } }`;
const LOG_IN = `mutation { userLogin(${ACCOUNT}) { credentials { uid } } }`;
const POSTS = '{ posts { id title } }';

async function start(options) {
  const terminal = npm(['start'], { ...options, env: { ...options.env, PORT: await freePort() } });
  const url = await terminal.printed(/http:\/\/\S+\/graphql/);
  async function ask(query: string) {
    const headers = { 'content-type': 'application/json' };
    const response = await fetch(url, { method: 'POST', headers, body: JSON.stringify({ query }) });
    const { data, errors } = await response.json();
    expect(errors).toBeUndefined();
    return data;
  }
  return { ...terminal, url, ask };
}

async function walkThrough(home: string, options) {
  const dataDir = join(options.cwd, '.data');

  const first = await start(options);
  const { posts: demoPosts } = await first.ask(POSTS);
  expect(demoPosts).not.toEqual([]);
  await first.ask(REGISTER);
  const page = await (await fetch(first.url, { headers: { accept: 'text/html' } })).text();
  const assets = page.match(/\/explorer\/[^"]+/g)!;
  for (const asset of assets) expect((await fetch(new URL(asset, first.url))).status, asset).toBe(200);
  expect(databaseProcesses(dataDir)).not.toEqual([]);
  await first.signal('SIGINT');
  expect(databaseProcesses(dataDir)).toEqual([]);

  const second = await start(options);
  expect((await second.ask(LOG_IN)).userLogin.credentials.uid).toBe('kept@example.com');
  expect((await second.signal('SIGKILL')).output).not.toMatch(/Installing|Building/);

  const third = await start(options);
  expect((await third.ask(LOG_IN)).userLogin.credentials.uid).toBe('kept@example.com');
  expect((await third.ask(POSTS)).posts).toEqual(demoPosts);
  await third.signal('SIGINT');
  expect(databaseProcesses(dataDir)).toEqual([]);
  expect(statSync(home).mode & 0o777).toBe(0o700);
}

describe('npm start on a bare clone under a 0700 folder', () => {
  it('serves the demo, stops on Ctrl-C, and keeps its data through that and kill -9', async () => {
    const { home, clone } = bareClone();
    await walkThrough(home, { cwd: clone });
  });

  it.runIf(isRoot)('does the same for an ordinary user', async ({ skip }) => {
    const { home, clone } = bareClone();
    // This user cannot read root's npm cache, and installing has just been shown.
    execFileSync('cp', ['-a', join(CHECKOUT, 'node_modules'), join(CHECKOUT, 'dist'), clone]);
    execFileSync('chown', ['-R', `${NOBODY.uid}:${NOBODY.gid}`, home]);
    const options = { cwd: clone, env: { HOME: home }, ...NOBODY };
    const { code } = await npm(['--version'], options).finished.catch(() => ({ code: 1 }));
    skip(code !== 0, 'Node is installed where only root can reach it');
    await walkThrough(home, options);
  });
});
