import { spawn } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import {
  databaseProcesses,
  hold,
  keeperPid,
  pidFile,
  postmasterPid,
  privateFolder,
  query,
  spawnHolder,
} from './harness.js';
import { PATIENTLY, processesWith } from './processes.js';

const KEPT = [{ one: 1 }];

async function holdWithData() {
  const dataDir = privateFolder();
  const holder = await hold(dataDir);
  await query(holder.url, 'create table kept as select 1 as one');
  return { dataDir, holder };
}

describe('the embedded PostgreSQL after kill -9', { timeout: 120_000 }, () => {
  it('stops when its only user is killed', async () => {
    const { dataDir, holder } = await holdWithData();
    await holder.kill();
    await expect.poll(() => databaseProcesses(dataDir), PATIENTLY).toEqual([]);
    expect(await query((await hold(dataDir)).url, 'table kept')).toEqual(KEPT);
  });

  it('comes back at the same URL when the postmaster or the keeper is killed', async () => {
    const { dataDir, holder } = await holdWithData();
    // A busy backend outlives its postmaster, and would block the restart.
    const busy = query(holder.url, 'do $$ begin loop end loop; end $$').catch(() => 'ended');
    const active = "select 1 from pg_stat_activity where query like 'do %'";
    await expect.poll(() => query(holder.url, active), PATIENTLY).toHaveLength(1);

    for (const victim of [postmasterPid, keeperPid]) {
      const before = postmasterPid(dataDir);
      process.kill(victim(dataDir), 'SIGKILL');
      await expect.poll(() => postmasterPid(dataDir) || before, PATIENTLY).not.toBe(before);
      await expect.poll(() => query(holder.url, 'table kept'), PATIENTLY).toEqual(KEPT);
    }
    expect(await busy).toBe('ended');
    await holder.release();
    expect(databaseProcesses(dataDir)).toEqual([]);
  });

  it('starts when everything was killed, and spares a process that now has the old pid', async () => {
    const { dataDir, holder } = await holdWithData();
    const pids = [holder.pid, keeperPid(dataDir), postmasterPid(dataDir)];
    for (const signal of ['SIGSTOP', 'SIGKILL']) for (const pid of pids) process.kill(pid, signal);

    const bystander = spawn('sleep', ['600']);
    onTestFinished(() => void bystander.kill());
    writeFileSync(
      pidFile(dataDir),
      readFileSync(pidFile(dataDir), 'utf8').replace(/^\d+/, `${bystander.pid}`),
    );

    expect(await query((await hold(dataDir)).url, 'table kept')).toEqual(KEPT);
    expect([bystander.exitCode, bystander.signalCode]).toEqual([null, null]);
  });

  it('starts over when it was killed while creating the database', async () => {
    const dataDir = privateFolder();
    const holder = spawnHolder(dataDir);
    await expect
      .poll(() => processesWith(`--pgdata=${dataDir}`), { ...PATIENTLY, interval: 5 })
      .not.toEqual([]);
    const group = -keeperPid(dataDir);
    process.kill(holder.pid, 'SIGSTOP');
    process.kill(group, 'SIGKILL');
    await holder.kill();
    expect(existsSync(join(dataDir, 'postgres/cluster'))).toBe(false);

    expect(await query((await hold(dataDir)).url, 'select 1 as one')).toEqual(KEPT);
    expect(readdirSync(join(dataDir, 'postgres')).filter((name) => name.startsWith('draft'))).toEqual([]);
  });
});
