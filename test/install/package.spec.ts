import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, inject, test } from 'vitest';
import { CHECKOUT, privateFolder } from '../embedded/harness.js';
import { useSmtp } from '../support/smtp.js';
import { guideProject, guideTsconfig } from './guide.js';
import { doMainJob, serverIn } from './main-job.js';
import { expectNotesToWork } from './notes.js';
import { bareClone, installInto, npm, retrying, terminal } from './terminal.js';

const smtp = useSmtp();
const tarball = inject('tarball');

async function install(airside) {
  const cwd = privateFolder();
  await installInto(cwd, [airside]);
  return cwd;
}

async function serveMainJob(cwd) {
  const env = { PORT: '0', SMTP_URL: smtp.url };
  const airside = (args) => terminal('npx', ['--no', '--', 'airside', ...args], { cwd, env });
  const serving = airside(['serve']);
  const server = await serverIn(serving);
  await doMainJob(airside, server, smtp, cwd);
  await server.guest.http.get('/explorer/vendor/graphiql.js').expect(200);
  await serving.signal('SIGINT');
}

/** The guide's skipLibCheck would turn a type that does not resolve into `any`, without a word. */
async function expectTypesToResolve(cwd) {
  const guide = readFileSync(join(CHECKOUT, 'docs/extending.md'), 'utf8');
  const [, tools] = /^npm install --save-dev (typescript.*)/m.exec(guide);
  await retrying((env) => npm(['install', '--save-dev', ...tools.split(' ')], { cwd, env }).finished);
  writeFileSync(join(cwd, 'tsconfig.json'), guideTsconfig());
  mkdirSync(join(cwd, 'src'));
  writeFileSync(join(cwd, 'src/main.ts'), "export * from 'airside';");

  const flags = ['--noEmit', '--skipLibCheck', 'false', '--listFiles', '--pretty', 'false'];
  const { output } = await terminal('npx', ['--no', '--', 'tsc', ...flags], { cwd }).finished;
  expect(output).toContain('node_modules/airside/dist/index.d.ts');
  expect(output.match(/^(src|node_modules\/airside\/dist)\/.*error.*/gm)).toBeNull();
}

test('npm pack does not build again what is up to date', () => {
  expect(tarball.packOutput).not.toContain('Building');
});

test('the tarball runs the main job in a folder with nothing else, and its types resolve', async () => {
  const cwd = await install(tarball.file);
  await serveMainJob(cwd);
  await expectTypesToResolve(cwd);
});

test.each(['@nestjs/core', '@nestjs/common', '@nestjs/graphql', 'graphql', '@mikro-orm/core'])(
  'an application and Airside share one copy of %s',
  (name) => {
    const { packages } = JSON.parse(readFileSync(join(tarball.installedIn, 'package-lock.json'), 'utf8'));
    const copies = Object.keys(packages).filter((path) => path.endsWith(`node_modules/${name}`));
    expect(copies).toEqual([`node_modules/${name}`]);
  },
);

test("the guide's own module runs", async () => {
  const project = await guideProject('docs/extending.md', 'Add your own module');
  await expectNotesToWork(await project.start(['serve']));
});

test('a git URL runs the main job', async () => {
  const { clone } = bareClone();
  const identity = [
    '-c',
    'user.name=Test',
    '-c',
    'user.email=test@example.com',
    '-c',
    'commit.gpgsign=false',
  ];
  for (const args of [['init'], ['add', '.'], ['commit', '--message=Snapshot']])
    execFileSync('git', [...identity, ...args], { cwd: clone, stdio: 'pipe' });
  await serveMainJob(await install(`git+${pathToFileURL(clone)}`));
});
