import { once } from 'node:events';
import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { useEmbeddedPostgres } from '#app/platform/database/embedded/embedded-postgres.js';
import { UsageError } from '#app/platform/errors/usage-error.js';
import { databaseProcesses, hold, postmasterPid, privateFolder, query } from './harness.js';

describe('the embedded PostgreSQL', { timeout: 120_000 }, () => {
  it('is a Unicode database on loopback, behind a private password', async () => {
    const dataDir = join(privateFolder(), `a long path with 'spaces' ${'x'.repeat(100)}`);
    const { url, release } = await useEmbeddedPostgres(dataDir);
    onTestFinished(release);

    const [facts] = await query(
      url,
      `select current_database() as name, lower('ÉCOLE Ж') as lower, to_tsvector('simple', 'ÉCOLE')::text as words,
              current_setting('listen_addresses') as hosts, current_setting('unix_socket_directories') as sockets`,
    );
    expect(facts).toEqual({
      name: 'airside',
      lower: 'école ж',
      words: "'école':1",
      hosts: '127.0.0.1',
      sockets: '',
    });

    const { password } = new URL(url);
    expect(statSync(join(dataDir, 'postgres/password')).mode & 0o777).toBe(0o600);
    expect(readFileSync(join(dataDir, 'postgres/log'), 'utf8')).not.toContain(password);
    await expect(query(url.replace(password, 'wrong'), 'select 1')).rejects.toThrow(
      'password authentication failed',
    );
  });

  it('is shared by processes that start at once, and stops with the last of them', async () => {
    const dataDir = privateFolder();
    const [last, ...others] = await Promise.all([1, 2, 3, 4].map(() => hold(dataDir)));
    expect(others.map(({ url }) => url)).toEqual([last.url, last.url, last.url]);

    await Promise.all(others.map((holder) => holder.release()));
    expect(await query(last.url, 'select 1 as one')).toEqual([{ one: 1 }]);

    expect(await last.release(), 'the exit code that the process chose').toBe(7);
    expect(databaseProcesses(dataDir)).toEqual([]);
  });

  it('outlasts the process that started it, and Ctrl-C until it is released', async () => {
    const dataDir = privateFolder();
    const command = await hold(dataDir);
    const server = await hold(dataDir);
    const postmaster = postmasterPid(dataDir);

    process.kill(-command.pid, 'SIGINT');
    expect(await command.nextLine()).toBe('interrupted');
    await command.release();

    expect(await query(server.url, 'select 1 as one')).toEqual([{ one: 1 }]);
    expect(postmasterPid(dataDir)).toBe(postmaster);
  });

  it('keeps its data when its port is taken and its password file is lost', async () => {
    const dataDir = privateFolder();
    const first = await hold(dataDir);
    await query(first.url, 'create table kept as select 1 as one');
    await first.release();

    const squatter = createServer().listen(Number(new URL(first.url).port), '127.0.0.1');
    onTestFinished(() => void squatter.close());
    await once(squatter, 'listening');
    rmSync(join(dataDir, 'postgres/password'));

    expect(await query((await hold(dataDir)).url, 'table kept')).toEqual([{ one: 1 }]);
  });

  it('names the cause when it cannot start', async () => {
    const dataDir = privateFolder();
    writeFileSync(join(dataDir, 'file'), '');
    await expect(useEmbeddedPostgres(join(dataDir, 'file'))).rejects.toThrow(/DATA_DIR must be a folder/);

    await (await useEmbeddedPostgres(dataDir)).release();
    writeFileSync(join(dataDir, 'postgres/cluster/PG_VERSION'), '12\n');
    const error = await useEmbeddedPostgres(dataDir).catch((error) => error);
    expect(error).toBeInstanceOf(UsageError);
    expect(error.message).toContain('initialized by PostgreSQL version 12');
  });
});
