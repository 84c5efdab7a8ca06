import type { ChildProcess } from 'node:child_process';
import { readFile, rm, truncate } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { DATABASE, prepareCluster, SUPERUSER } from './cluster.js';
import type { Folder } from './folder.js';
import { clusterName, endOrphans } from './orphans.js';
import { choosePort } from './port.js';
import { findPrograms, type Programs } from './programs.js';

const START_ATTEMPTS = 3;
const RESTART_PAUSE_MS = 250;
const POLL_MS = 20;

/** One PostgreSQL server, started again on the same port whenever it dies. */
export class PostgresServer {
  private readonly name: string;
  private postmaster?: ChildProcess;
  private exited: Promise<unknown> = Promise.resolve();
  private starting: Promise<unknown> = Promise.resolve();
  private stopping = false;

  constructor(private readonly folder: Folder) {
    this.name = clusterName(folder);
  }

  /** Resolves to the URL once the server accepts connections. */
  start(): Promise<string> {
    const url = this.prepareAndLaunch();
    this.starting = url.catch(() => undefined);
    return url;
  }

  async stop(): Promise<void> {
    this.stopping = true;
    await this.starting;
    if (!this.postmaster) return;
    this.postmaster.kill('SIGINT'); // PostgreSQL's fast shutdown
    await this.exited;
    await endOrphans(this.name);
  }

  private async prepareAndLaunch(): Promise<string> {
    await truncate(this.folder.log);
    const programs = findPrograms(this.folder);
    await this.clearRemains();
    const password = await prepareCluster(this.folder, programs);
    // Another program can take the port between the choice and the launch.
    for (let attempt = 0; attempt < START_ATTEMPTS; attempt++) {
      const port = await choosePort(this.folder);
      if (await this.launch(programs, port)) {
        void this.keepAlive(programs, port);
        return `postgresql://${SUPERUSER}:${password}@127.0.0.1:${port}/${DATABASE}`;
      }
    }
    const log = await readFile(this.folder.log, 'utf8');
    throw new Error(`The end of ${this.folder.log}:\n${log.trimEnd().split('\n').slice(-5).join('\n')}`);
  }

  private async keepAlive(programs: Programs, port: number): Promise<void> {
    for (;;) {
      await this.exited;
      await sleep(RESTART_PAUSE_MS);
      if (this.stopping) return;
      await (this.starting = this.clearRemains().then(() => this.launch(programs, port)));
    }
  }

  /** With no process left, the pid file is stale, even if its number now belongs to another program. */
  private async clearRemains(): Promise<void> {
    await endOrphans(this.name);
    await rm(this.pidFile, { force: true });
  }

  /** Resolves to whether the server came up. */
  private async launch(programs: Programs, port: number): Promise<boolean> {
    const settings = {
      cluster_name: this.name,
      listen_addresses: '127.0.0.1',
      port,
      unix_socket_directories: '',
    };
    const options = Object.entries(settings).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
    let running = true;
    const postmaster = programs.spawn('postgres', [...options, '-D', this.folder.cluster]);
    this.postmaster = postmaster;
    this.exited = new Promise((resolve) => postmaster.on('exit', resolve).on('error', resolve)).then(
      () => (running = false),
    );
    while (running) {
      const status = await readFile(this.pidFile, 'utf8').catch(() => '');
      if (/^ready\s*$/m.test(status)) return true;
      await sleep(POLL_MS);
    }
    return false;
  }

  private get pidFile(): string {
    return join(this.folder.cluster, 'postmaster.pid');
  }
}
