// `npm start`, `npm run dev` and `npm test` on a bare clone: install what is missing, build what changed, then run.
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { install, isInstalling } from './install.js';
import { run } from './run.js';

async function node(...args) {
  const { status } = await run(process.execPath, args);
  if (status !== 0) process.exit(status);
}

const commands = {
  install,

  /** npm runs this before it packs, after `npm install`, and on installing from git. */
  async prepare() {
    // Our own install is followed by a build, whose failure must not pass for the network's.
    if (isInstalling()) return;
    if (['pack', 'publish'].includes(process.env.npm_command)) await install();
    // `npm ci --omit=dev` leaves nothing to build with. It does keep TypeScript, an optional peer of Nest's.
    if (existsSync('node_modules/vite')) await node('scripts/build.js');
  },

  async start(args) {
    await install();
    await node('scripts/build.js');
    // In this process, so that every signal reaches the server itself.
    process.argv = [process.execPath, 'scripts/serve.js', ...args];
    await import('./serve.js');
  },

  /** Its arguments are for Node, such as --inspect. */
  async dev(args) {
    await install();
    // An error does not end it: the watcher waits for the correction.
    await run(process.execPath, ['scripts/build.js']);
    const { develop } = await import('./dev/watch.js');
    await develop(args);
  },

  /** Node 20 cannot read mikro-orm.config.ts by itself. */
  async 'mikro-orm'(args) {
    await install();
    await node('scripts/build.js');
    await node('--import', 'tsx', 'node_modules/@mikro-orm/cli/cli.js', ...args);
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
