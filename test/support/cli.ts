import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { TestServer } from './app.js';
import { Client } from './client.js';

const MAIN = fileURLToPath(new URL('../../dist/main.js', import.meta.url));

/** A folder that is removed when the test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'airside-spec-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

// Away from the checkout, so that a developer's .env stays out of the tests.
function launch(args, environment, { cwd = fileURLToPath(new URL('.', import.meta.url)), main = MAIN }) {
  const env = { PATH: process.env.PATH, TZ: process.env.TZ, ...environment };
  const child = spawn(process.execPath, [main, ...args], { cwd, env });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'])
    child[stream].setEncoding('utf8').on('data', (text) => (output[stream] += text));
  child.stdin.on('error', () => undefined);
  const ended = once(child, 'close').then(([code]) => ({ code, ...output }));
  return { child, output, ended };
}

/** Runs `airside` to its end, and resolves to `{ code, stdout, stderr }`. */
export function airside(args, environment, { input = '', ...options } = {}) {
  const { child, ended } = launch(args, environment, options);
  child.stdin.end(input);
  return ended;
}

/** `airside serve` as a process of its own, which is stopped when the test ends. */
export async function serve(environment, args = [], options = {}) {
  const { child, output, ended } = launch(['serve', ...args], environment, options);
  const stop = (signal = 'SIGTERM') => (child.kill(signal), ended);
  onTestFinished(async () => void (await stop()));
  const url = await new Promise((resolve, reject) => {
    child.stdout.on('data', () => {
      const found = /running at (http:\/\/[\d.:]+)/.exec(output.stdout);
      if (found) resolve(found[1]);
    });
    ended.then(({ stderr }) => reject(new Error(`The server ended: ${stderr}`)));
  });
  return Object.assign(new TestServer(), { guest: new Client(url), environment, child, output, stop });
}
