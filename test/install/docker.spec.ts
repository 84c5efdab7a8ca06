// Follows the Dockerfile and compose.yaml without Docker: folders stand for stages, and this Node for the base image.
import { chmodSync, cpSync, mkdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { useEmbeddedPostgres } from '#app/platform/database/embedded/embedded-postgres.js';
import { CHECKOUT, privateFolder } from '../embedded/harness.js';
import { isRoot, NOBODY } from '../embedded/processes.js';
import { runSql } from '../support/database.js';
import { freePort } from '../support/free-port.js';
import { useSmtp } from '../support/smtp.js';
import { doMainJob, serverIn } from './main-job.js';
import { bareClone, retrying, terminal } from './terminal.js';

const smtp = useSmtp();
const read = (file) => readFileSync(join(CHECKOUT, file), 'utf8');
const linesOf = (file) => read(file).match(/^[^#\n].*/gm);

async function buildImage(folder) {
  const { clone: context } = bareClone();
  for (const ignored of linesOf('.dockerignore'))
    rmSync(join(context, ignored), { recursive: true, force: true });
  let image;
  const instructions = {
    FROM: (text) => (image = { root: join(folder, text.split(' AS ')[1] ?? 'image'), env: {} }),
    ENV: (text) =>
      Object.assign(image.env, Object.fromEntries(text.split(' ').map((pair) => pair.split('=')))),
    WORKDIR: (path) => mkdirSync((image.cwd = join(image.root, path)), { recursive: true }),
    COPY(text) {
      const [, stage, from, to] = /^(?:--from=(\w+) )?(\S+) (\S+)$/.exec(text);
      if (stage) renameSync(join(folder, stage, from), join(image.cwd, to));
      else cpSync(join(context, from), join(image.cwd, to), { recursive: true });
    },
    RUN: (command) =>
      retrying(
        (env) => terminal('sh', ['-c', command], { cwd: image.cwd, env: { ...env, ...image.env } }).finished,
      ),
    USER: (name) => (image.user = name),
    EXPOSE: (port) => (image.port = port),
    HEALTHCHECK: (text) => (image.healthCheck = JSON.parse(text.split(' CMD ')[1])),
    ENTRYPOINT: (text) => (image.entryPoint = JSON.parse(text)),
    CMD: (text) => (image.command = JSON.parse(text)),
  };
  for (const line of linesOf('Dockerfile')) {
    const [, name, text] = /^(\w+) (.*)/.exec(line);
    await instructions[name](text);
  }
  rmSync(join(folder, 'build'), { recursive: true });
  return image;
}

/** Does what the postgres image does with its variables, and resolves to the address. */
async function startPostgres({ POSTGRES_USER, POSTGRES_PASSWORD, POSTGRES_DB }) {
  const postgres = await useEmbeddedPostgres(privateFolder());
  onTestFinished(() => postgres.release());
  const { username, pathname, host } = new URL(postgres.url);
  expect([username, pathname]).toEqual([POSTGRES_USER, `/${POSTGRES_DB}`]);
  await runSql(postgres.url, `alter role ${POSTGRES_USER} password '${POSTGRES_PASSWORD}'`);
  return host;
}

test("the image's steps give a healthy server, which runs the main job without privileges", async () => {
  const folder = privateFolder();
  chmodSync(folder, 0o755);
  const image = await buildImage(folder);
  const dotEnv = { POSTGRES_PASSWORD: 'f00d', JWT_SECRET: 'f00d'.repeat(8), SMTP_URL: smtp.url };
  const variable = /\$\{(\w+):(?:-(.*?)|\?.*?)\}/g;
  const { services } = parse(
    read('compose.yaml').replace(variable, (_, name, fallback) => dotEnv[name] ?? `'${fallback}'`),
  );
  const settings = { ...image.env, ...dotEnv, ...services.airside.environment };
  expect([image.user, settings.HOST, settings.PORT]).toEqual(['node', '0.0.0.0', image.port]);
  expect(settings.AUTH_STRICT).toBe('true');
  expect(services.airside.ports).toEqual([`127.0.0.1:3000:${image.port}`]);

  // The image's Node is readable by every user, which this one may not be.
  const node = join(folder, 'bin/node');
  cpSync(process.execPath, node);
  const env = {
    ...settings,
    PATH: dirname(node),
    HOST: '127.0.0.1',
    PORT: await freePort(),
    DATABASE_URL: settings.DATABASE_URL.replace(
      'postgres:5432',
      await startPostgres(services.postgres.environment),
    ),
  };
  const run = ([command, ...args]) => terminal(command, args, { cwd: image.cwd, env, ...(isRoot && NOBODY) });
  const airside = (args) => run([...image.entryPoint, ...args]);
  const isHealthy = async () => (await run(image.healthCheck).finished).code === 0;

  expect(await isHealthy()).toBe(false);
  const container = airside(image.command);
  const server = await serverIn(container);
  await expect.poll(isHealthy).toBe(true);
  await doMainJob(airside, server, smtp, folder);
  expect((await container.signal('SIGTERM')).code).toBe(0);
});
