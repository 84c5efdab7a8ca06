import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isRoot, NOBODY } from '../embedded/processes.js';
import { runSql } from '../support/database.js';
import { freePort } from '../support/free-port.js';

// Neither PostgreSQL nor PgBouncer runs as root.
const IDENTITY = isRoot ? NOBODY : {};

/** A server that speaks PostgreSQL's protocol on loopback, with a folder of its own. */
export class Daemon {
  folder;
  port;
  private child;
  private ended;

  async prepare() {
    this.folder = mkdtempSync(join(tmpdir(), 'airside-cluster-'));
    if (isRoot) chownSync(this.folder, NOBODY.uid, NOBODY.gid);
    this.port = await freePort();
  }

  urlOf(database, user = 'airside') {
    return `postgres://${user}:secret@127.0.0.1:${this.port}/${database}`;
  }

  protected execute(program, args) {
    return execFileSync(program, args, { ...this.options, encoding: 'utf8', stdio: 'pipe' });
  }

  /** Resolves once `url` answers `probe`. */
  protected async launch(program, args, url, probe) {
    this.child = spawn(program, args, { ...this.options, stdio: ['ignore', 'ignore', 'pipe'] });
    let log = '';
    let isRunning = true;
    this.child.stderr.on('data', (chunk) => (log += chunk));
    this.ended = once(this.child, 'close')
      .catch((error) => (log += error.message))
      .then(() => (isRunning = false));
    while (!(await runSql(url, probe).catch(() => false))) {
      if (!isRunning) throw new Error(`${program} did not start: ${log}`);
      await sleep(100);
    }
  }

  /** Both programs take SIGQUIT for "at once". */
  async stop() {
    this.child?.kill('SIGQUIT');
    await this.ended;
  }

  async remove() {
    await this.stop();
    if (this.folder) rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }

  private get options() {
    return { ...IDENTITY, cwd: this.folder, env: { PATH: `${process.env.PATH}:/usr/sbin`, LC_ALL: 'C' } };
  }
}
