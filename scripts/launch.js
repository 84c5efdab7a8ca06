// `npm start` and `npm test` on a bare clone: install what is missing, build what changed, then run.
import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { install } from './install.js';
import { run } from './run.js';

async function node(...args) {
  const { status } = await run(process.execPath, args);
  if (status !== 0) process.exit(status);
}

const commands = {
  install,

  async start(args) {
    await install();
    await node('scripts/build.js');
    // In this process, so that every signal reaches the server itself.
    const main = resolve('dist/main.js');
    process.argv = [process.execPath, main, 'serve', '--demo', ...args];
    await import(pathToFileURL(main).href);
  },

  async test(args) {
    await install();
    await node('scripts/build.js');
    process.env.NODE_ENV = 'test';
    await node('node_modules/vitest/vitest.mjs', 'run', ...args);
  },
};

const [name, ...args] = process.argv.slice(2);
if (!Object.hasOwn(commands, name)) {
  console.error(`Usage: node scripts/launch.js ${Object.keys(commands).join('|')} [arguments]`);
  process.exit(2);
}
process.chdir(fileURLToPath(new URL('..', import.meta.url)));
await commands[name](args);
