// Runs the code of a docs page against the packed tarball. Inside a test:
//
//   const project = await guideProject('docs/extending.md', 'Add your own module');
//   const server = await project.start(['serve']);
//   const user = await server.signUp();
//
// `npm run test:install -- <filter>` runs one spec. install-tarball.ts lists the packages that are installed.
import { once } from 'node:events';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { delimiter, dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, inject } from 'vitest';
import { CHECKOUT, privateFolder } from '../embedded/harness.js';
import { TEST_SETTINGS, TestServer } from '../support/app.js';
import { Client } from '../support/client.js';
import { createDatabase } from '../support/database.js';
import { freePort } from '../support/free-port.js';
import { terminal } from './terminal.js';

const START_TIMEOUT = 120_000;

const FENCED_BLOCK = /^```.*?^```/gms;
const HEADING = /^#+ (?<title>.*)/gm;
/** A line such as "`src/main.ts`:", a blank line, and a fenced block. */
const NAMED_BLOCK = /^`(?<name>\S+)`:\n\n```\w*\n(?<code>.*?)^```/gms;

const readPage = (page: string) => readFileSync(join(CHECKOUT, page), 'utf8');

/** The text from a heading to the next one of any level. */
function sectionOf(page: string, title: string) {
  const text = readPage(page);
  // A comment in a shell block looks like a heading.
  const prose = text.replace(FENCED_BLOCK, (block) => ' '.repeat(block.length));
  const headings = [...prose.matchAll(HEADING)];
  const position = headings.findIndex(({ groups }) => groups.title === title);
  if (position < 0) throw new Error(`${page} has no heading "${title}"`);
  return text.slice(headings[position].index, headings[position + 1]?.index);
}

function filesIn(text: string) {
  return Object.fromEntries([...text.matchAll(NAMED_BLOCK)].map(({ groups }) => [groups.name, groups.code]));
}

/** The files of some sections, as `{ name: code }`. A later file replaces an earlier one of the same name. */
export function guideFiles(page: string, ...titles: string[]) {
  const files = {};
  for (const title of titles) {
    const found = filesIn(sectionOf(page, title));
    if (Object.keys(found).length === 0) throw new Error(`"${title}" in ${page} names no file`);
    Object.assign(files, found);
  }
  return files;
}

export const guideTsconfig = () => filesIn(readPage('docs/extending.md'))['tsconfig.json'];

/** A compiled project with the files of some sections of one page. */
export function guideProject(page: string, ...titles: string[]) {
  return projectWith(guideFiles(page, ...titles));
}

/** A compiled project with these files, for those from several pages or from the spec itself. */
export async function projectWith(files: Record<string, string>) {
  const project = new Project(privateFolder(), await createDatabase('template1'));
  symlinkSync(join(inject('tarball').installedIn, 'node_modules'), join(project.folder, 'node_modules'));
  project.write({ 'package.json': '{ "type": "module" }', 'tsconfig.json': guideTsconfig(), ...files });
  await project.compile();
  return project;
}

/** An application's folder, with an empty database of its own. Whatever it starts ends with the test. */
class Project {
  /** What every command gets. The `env` of a call adds to it, and `undefined` there takes a variable away. */
  environment;

  constructor(
    readonly folder: string,
    databaseUrl: string,
  ) {
    const PATH = [join(folder, 'node_modules/.bin'), process.env.PATH].join(delimiter);
    this.environment = { ...TEST_SETTINGS, DATABASE_URL: databaseUrl, PATH };
  }

  write(files: Record<string, string>) {
    for (const [name, code] of Object.entries(files)) {
      mkdirSync(dirname(join(this.folder, name)), { recursive: true });
      writeFileSync(join(this.folder, name), code);
    }
  }

  async compile() {
    expect(await this.run('tsc', ['--pretty', 'false'])).toEqual({ code: 0, output: '' });
  }

  /** Starts any command, such as `node`, `npm` or an installed package's. */
  terminal(command: string, args: string[] = [], env = {}) {
    return terminal(command, args, { cwd: this.folder, env: { ...this.environment, ...env } });
  }

  /** Runs a command to its end, and resolves to `{ code, output }`. */
  run(command: string, args: string[] = [], env = {}) {
    return this.terminal(command, args, env).finished;
  }

  /** Runs `node --test` on compiled files. It must find tests, and they must pass. */
  async test(files: string[] = [], env = {}) {
    const { code, output } = await this.run('node', ['--test', '--test-reporter=tap', ...files], env);
    expect(code, output).toBe(0);
    expect(output).toMatch(/^# pass [1-9]/m);
    return output;
  }

  /**
   * Starts `node dist/main.js`, which must listen on `process.env.PORT`. Resolves to a TestServer that also has
   * `output()`, `printed(pattern)` and `stop()`.
   */
  async start(args: string[] = [], env = {}, main = 'dist/main.js') {
    const port = await freePort();
    const environment = { ...this.environment, ...env, PORT: String(port) };
    const { output, printed, signal, isRunning } = this.terminal('node', [main, ...args], environment);
    // An application with its own NestFactory need not print anything.
    const deadline = Date.now() + START_TIMEOUT;
    while (!(await isListening(port))) {
      if (!isRunning() || Date.now() > deadline)
        throw new Error(`${main} is not listening on PORT:\n${output()}`);
      await sleep(100);
    }
    const guest = new Client(`http://127.0.0.1:${port}`);
    const stop = () => signal('SIGTERM');
    return Object.assign(new TestServer(), { guest, environment, output, printed, stop });
  }
}

async function isListening(port: number) {
  const socket = connect(port, '127.0.0.1');
  try {
    await once(socket, 'connect');
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}
