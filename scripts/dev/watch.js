// `npm run dev`: rebuilds and restarts the server after each change.
import { watch } from 'chokidar';
import { once } from 'node:events';
import { buildWebClient, copyAssets, isWebSource } from '../build/steps.js';
import { watchTypeScript } from './compiler.js';
import { DatabaseLease } from './database.js';
import { startServer } from './server.js';

/** An editor or git writes several files in a row. */
const SETTLE_MS = 150;

export async function develop(nodeOptions) {
  const database = new DatabaseLease();
  let stopServer;
  let compiles = false;
  let isQuitting = false;
  let timer;
  /** Restarts take turns, so that there is never a second server. */
  let turn = Promise.resolve();

  async function restart() {
    if (!compiles || isQuitting) return;
    copyAssets();
    if (!buildWebClient()) return console.error('The browser client has errors. Waiting for a change...');
    if (stopServer) console.error('Restarting...');
    await stopServer?.();
    await database.renew();
    if (!isQuitting) stopServer = startServer(nodeOptions);
  }

  function restartSoon() {
    clearTimeout(timer);
    // A step can fail on a file that was removed under it, which is a change too.
    timer = setTimeout(() => (turn = turn.then(restart).catch(console.error)), SETTLE_MS);
  }

  async function quit() {
    if (isQuitting) return;
    isQuitting = true;
    await turn;
    await stopServer?.();
    await database.release();
    process.exit();
  }

  await watchOtherFiles(restartSoon);
  watchTypeScript((errorCount) => {
    compiles = errorCount === 0;
    if (compiles) restartSoon();
    else console.error('The code does not compile. Waiting for a change...');
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, quit);
}

/** All that the server depends on and the compiler does not watch. */
async function watchOtherFiles(onChange) {
  // The whole folder is watched, because .env need not exist yet.
  const watched = /^(\.|\.env|schema\.graphql|(src|web)([/\\].*)?)$/;
  const compiled = /^src[/\\].*\.ts$/;
  // Editors keep their drafts beside the file.
  const draft = /[/\\][.#][^/\\]*$|~$/;
  const ignored = (path) =>
    !watched.test(path) || compiled.test(path) || draft.test(path) || !isWebSource(path);
  const watcher = watch('.', { ignored, ignoreInitial: true });
  for (const event of ['add', 'change', 'unlink']) watcher.on(event, onChange);
  await once(watcher, 'ready');
}
