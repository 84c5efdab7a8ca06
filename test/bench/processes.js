import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';

const MAIN = fileURLToPath(new URL('../../dist/main.js', import.meta.url));
const running = new Set();

// In DATA_DIR, so that a developer's .env stays out of the figures.
function launch(args, environment, { node = process.execPath, script = MAIN } = {}) {
  const env = { PATH: process.env.PATH, ...environment };
  const options = { env, cwd: environment.DATA_DIR, stdio: ['ignore', 'pipe', 'pipe'] };
  const child = spawn(node, [script, ...args], options);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (output[name] += text));
  const ended = once(child, 'close').finally(() => running.delete(stop));
  const stop = () => (child.kill(), ended);
  running.add(stop);
  return { child, output, ended, stop };
}

/** Runs `airside` to a successful end, and resolves to `{ stdout, stderr }`. */
export async function runAirside(args, environment, program) {
  const { output, ended } = launch(args, environment, program);
  const [code] = await ended;
  if (code !== 0) throw new Error(`airside ${args.join(' ')} exited with ${code}: ${output.stderr}`);
  return output;
}

/** `airside serve`, or another `{ node, script }`, in production mode on a free port. */
export async function startServer(environment, program) {
  const production = { NODE_ENV: 'production', PORT: '0', JWT_SECRET: 'a secret for this benchmark alone' };
  const { child, output, ended, stop } = launch(['serve'], { ...production, ...environment }, program);
  const url = await new Promise((resolve, reject) => {
    child.stdout.on('data', function findUrl() {
      const found = /running at (http:\/\/[\d.:]+)/.exec(output.stdout);
      if (!found) return;
      child.stdout.removeAllListeners('data').resume();
      resolve(found[1]);
    });
    ended.then(() => reject(new Error(`The server ended: ${output.stderr}`)));
  });
  return { url, pid: child.pid, stop };
}

export function stopProcesses() {
  return Promise.all([...running].map((stop) => stop()));
}
