import { spawn } from 'node:child_process';
import { once } from 'node:events';

/** Ends a server that a request or a breakpoint holds up. */
const PATIENCE_MS = 5000;

/** Starts the server as a process of its own, and returns the function that stops it. */
export function startServer(nodeOptions) {
  const child = spawn(process.execPath, [...nodeOptions, 'scripts/serve.js'], { stdio: 'inherit' });
  const ended = once(child, 'exit');
  let isStopping = false;
  child.once('exit', (code) => {
    if (code && !isStopping) console.error('The server has stopped. Waiting for a change...');
  });

  return async function stop() {
    isStopping = true;
    child.kill('SIGTERM');
    const timer = setTimeout(() => child.kill('SIGKILL'), PATIENCE_MS);
    await ended;
    clearTimeout(timer);
  };
}
