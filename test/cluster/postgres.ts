import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';
import { runSql } from '../support/database.js';
import { Daemon } from './daemon.js';

const INSTALLED = '/usr/lib/postgresql';

/** Of the oldest PostgreSQL that is installed and that Airside supports. */
function pathOf(program) {
  const versions = (existsSync(INSTALLED) ? readdirSync(INSTALLED) : [])
    .map(Number)
    .filter((version) => version >= 15 && existsSync(join(INSTALLED, `${version}/bin/initdb`)));
  if (versions.length === 0) throw new Error("This needs Debian's postgresql: run bash .ci/install-debian");
  return join(INSTALLED, `${Math.min(...versions)}/bin`, program);
}

/** Debian's PostgreSQL. As on a hosted one, `airside` owns its databases and is no superuser. */
export class Postgres extends Daemon {
  run(program, args) {
    return this.execute(pathOf(program), args);
  }

  asSuperuser(text, values?) {
    return runSql(this.urlOf('postgres', 'postgres'), text, values);
  }

  async createPrimary() {
    await this.prepare();
    this.run('initdb', ['-D', 'data', '-U', 'postgres', '--auth=trust', '--locale=C.UTF-8', '--no-sync']);
    await this.start();
    await this.asSuperuser(`create role airside login password 'secret'`);
  }

  async createReplicaOf(primary) {
    await this.prepare();
    const source = primary.urlOf('postgres', 'postgres');
    this.run('pg_basebackup', ['-d', source, '-D', 'data', '-R', '--checkpoint=fast', '--no-sync']);
    await this.start();
  }

  start() {
    const settings = [
      `port=${this.port}`,
      'listen_addresses=127.0.0.1',
      'unix_socket_directories=',
      'fsync=off',
      'wal_keep_size=256MB',
      // Behind a pooler Airside cannot choose the zone, so it must not matter.
      'timezone=Asia/Kathmandu',
    ];
    const args = ['-D', 'data', ...settings.flatMap((setting) => ['-c', setting])];
    return this.launch(pathOf('postgres'), args, this.urlOf('postgres', 'postgres'), 'select 1');
  }

  /** Turns TLS on, with a certificate for `localhost` from an authority of its own, whose file it resolves to. */
  async usePrivateCertificate() {
    const newCertificate = (options) =>
      this.execute('openssl', `req -x509 -newkey rsa:2048 -nodes ${options}`.split(/\s+/));
    newCertificate('-subj /CN=Authority -keyout ca.key -out ca.crt');
    newCertificate(`-subj /CN=localhost -addext subjectAltName=DNS:localhost -CA ca.crt -CAkey ca.key
      -keyout data/server.key -out data/server.crt`);
    await this.asSuperuser('alter system set ssl = on');
    await this.stop();
    await this.start();
    return join(this.folder, 'ca.crt');
  }

  /** The URL of a new, empty database. */
  async createDatabase(name = `spec_${randomBytes(6).toString('hex')}`) {
    await this.asSuperuser(`create database ${name} owner airside`);
    return this.urlOf(name);
  }
}

export function usePostgres() {
  const postgres = new Postgres();
  beforeAll(() => postgres.createPrimary());
  afterAll(() => postgres.remove());
  return postgres;
}
