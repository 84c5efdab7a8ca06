import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CHECKOUT, databaseProcesses, postmasterPid } from '../embedded/harness.js';
import { processesWith } from '../embedded/processes.js';
import { Client } from '../support/client.js';
import { freePort } from '../support/free-port.js';
import { LOGIN } from '../support/operations.js';
import { bareClone, npm, terminal } from './terminal.js';

/** A clone that shares this checkout's packages: start.spec.ts shows that they get installed. */
async function workingCopy() {
  const { clone } = bareClone();
  execFileSync('ln', ['-s', join(CHECKOUT, 'node_modules'), clone]);
  const port = await freePort();
  const read = (file) => readFileSync(join(clone, file), 'utf8');
  return {
    clone,
    read,
    edit: (file, from, to) => writeFileSync(join(clone, file), read(file).replace(from, to)),
    options: { cwd: clone, env: { PORT: port, BCRYPT_COST: '4' } },
    guest: new Client(`http://127.0.0.1:${port}`),
  };
}

const started = (times) => new RegExp(`(Airside is running[^]*?){${times}}`);

test('npm run dev restarts after each change on the same database, outlives errors, and ends on Ctrl-C', async () => {
  const { clone, edit, options, guest } = await workingCopy();
  cpSync(join(CHECKOUT, 'dist'), join(clone, 'dist'), { recursive: true });
  const dataDir = join(clone, '.data');
  const dev = npm(['run', 'dev'], options);
  await dev.printed(started(1));
  const postmaster = postmasterPid(dataDir);

  edit('src/cli/serve.ts', 'Try:', 'Try ${missing}:');
  await dev.printed(/src\/cli\/serve\.ts.*Cannot find name 'missing'[^]*Waiting for a change/);
  expect((await guest.data('{ posts { id } }')).posts).not.toEqual([]);
  edit('src/cli/serve.ts', '${missing}', 'this');
  await dev.printed(/Try this:/);

  const wrongLogin = () => guest.error(LOGIN, { email: 'nobody@example.com', password: 'wrong' });
  const { message } = await wrongLogin();
  const grep = ['grep', '--files-with-matches', '--fixed-strings', message, '--', 'src/*.json'];
  edit(execFileSync('git', grep, { cwd: CHECKOUT, encoding: 'utf8' }).trim(), message, 'Reworded.');
  await dev.printed(started(3));
  expect((await wrongLogin()).message).toBe('Reworded.');
  expect(postmasterPid(dataDir)).toBe(postmaster);

  await dev.signal('SIGINT');
  expect([...databaseProcesses(dataDir), ...processesWith(clone)]).toEqual([]);
});

test('nest build, nest start --watch and nest g resource give a working server', async () => {
  const { clone, read, options, guest } = await workingCopy();
  const nest = (...args) => terminal(join(clone, 'node_modules/.bin/nest'), args, options);

  expect(await nest('build').finished).toMatchObject({ code: 0 });
  const filesOf = (root) =>
    execFileSync('find', ['dist', '-type', 'f', '-not', '-path', 'dist/.build/*'], { cwd: root })
      .toString()
      .split('\n')
      .sort();
  expect(filesOf(clone)).toEqual(filesOf(CHECKOUT));

  const watching = nest('start', '--watch');
  await watching.printed(started(1));
  for (const path of ['/', '/explorer/vendor/graphiql.js']) await guest.http.get(path).expect(200);

  const library = read('src/airside.module.ts');
  await nest('g', 'resource', 'notes').finished;
  expect(read('src/app.module.ts')).toContain('NotesModule]');
  expect(read('src/airside.module.ts')).toBe(library);
  // Nest restarts only when the type checker finds no error.
  await watching.printed(started(2));
  const { __type } = await guest.data('{ __type(name: "Note") { fields { name } } }');
  expect(__type).toEqual({ fields: [{ name: 'exampleField' }] });
  expect((await guest.error('{ notes { exampleField } }')).code).toBe('UNAUTHENTICATED');

  await watching.signal('SIGINT');
  await expect.poll(() => databaseProcesses(join(clone, '.data'))).toEqual([]);
});
