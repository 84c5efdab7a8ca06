import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { CHECKOUT, privateFolder } from '../embedded/harness.js';

/** What a clone of the working tree would hold, under a 0700 folder. */
export function bareClone() {
  const home = privateFolder();
  const clone = join(home, 'airside');
  const listed = execFileSync('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
    cwd: CHECKOUT,
    encoding: 'utf8',
  });
  for (const file of listed.split('\0').filter((file) => file && existsSync(join(CHECKOUT, file)))) {
    mkdirSync(dirname(join(clone, file)), { recursive: true });
    cpSync(join(CHECKOUT, file), join(clone, file));
  }
  return { home, clone };
}

/** The user's own environment, without what npm and vitest added or what would steer Airside elsewhere. */
function shellEnvironment() {
  const added = /^(npm_|VITEST|NODE_ENV$|DATA_DIR$|DATABASE_URL$|HOST$)/;
  return Object.fromEntries(Object.entries(process.env).filter(([key]) => !added.test(key)));
}

/** Runs npm as a terminal would: in a process group of its own, all of which gets Ctrl-C. */
export function npm(args: string[], { env = {}, ...options }) {
  const child = spawn('npm', args, {
    ...options,
    env: { ...shellEnvironment(), npm_config_registry: configuredRegistry(), NO_COLOR: '1', ...env },
    detached: true,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  let output = '';
  let running = true;
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const finished = once(child, 'close').then(([code]) => ((running = false), { code, output }));
  const signal = (name: string) => (running && process.kill(-child.pid!, name), finished);
  onTestFinished(async () => void (await signal('SIGKILL')));

  const printed = (pattern: RegExp) =>
    new Promise<string>((resolve, reject) => {
      const look = () => pattern.test(output) && resolve(output.match(pattern)![0]);
      for (const stream of [child.stdout, child.stderr]) stream.on('data', look);
      look();
      void finished.then(() => reject(new Error(`npm ended without printing ${pattern}:\n${output}`)));
    });
  return { finished, signal, printed };
}

function configuredRegistry() {
  return execFileSync('npm', ['config', 'get', 'registry'], { encoding: 'utf8' }).trim();
}
