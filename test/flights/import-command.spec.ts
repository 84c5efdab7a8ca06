import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import pg from 'pg';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { ImportLog } from '#app/flights/import/import-output.js';
import { useApp } from '../support/app.js';
import { airside, scratchFolder } from '../support/cli.js';

const MAIN = fileURLToPath(new URL('../../dist/main.js', import.meta.url));

const app = useApp();
beforeEach(() => app.sql('truncate flights'));

const row = ({ to = 'LAX', price = '200' }) =>
  `2026-03-14 09:30,BOS,${to},Example Air,2026-04-20 06:30,${price}\n`;
const csv = (...rows) =>
  `timestamp,origin,destination,airline,departure,price_usd\n${rows.map(row).join('')}`;
const stored = async () => (await app.sql('select count(*)::int from flights'))[0].count;

describe('the command', () => {
  const run = (input, ...flags) => airside(['flights', 'import', '-', ...flags], app.environment, { input });

  test('reads gzipped standard input and prints only the counts', async () => {
    expect(await run(gzipSync(csv({}, { price: '' })), '--json')).toEqual({
      code: 0,
      stdout: '{"imported":1,"duplicates":0,"skipped":1,"rejected":0}\n',
      stderr: '',
    });
  });

  test('exits 2 for rejected rows, and 1 with nothing stored under --strict', async () => {
    const text = csv({}, { to: 'QQQ' });
    expect(await run(text, '--strict')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/Line 3.*--strict/s),
    });
    expect(await stored()).toBe(0);
    expect(await run(text)).toMatchObject({
      code: 2,
      stdout: expect.stringMatching(/Imported 1.*rejected 1/),
    });
    expect(await stored()).toBe(1);
  });

  test('--dry-run shows the reading and stores nothing', async () => {
    const { code, stdout } = await run(csv({}), '--dry-run', '--set', 'flightClass=coach');
    expect(code).toBe(0);
    expect(stdout).toMatch(/totalPrice +from "price_usd".*"departsAt":"2026-04-20T10:30:00.000Z".*ECONOMY/s);
    expect(await stored()).toBe(0);
  });

  test('killed half way and run again, ends with exactly the right rows', async () => {
    const rows = Array.from({ length: 12_000 }, (_, i) => ({ price: String(i + 1) }));
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'fares.csv'), csv(...rows));
    await run(csv(rows[7000]));

    // While this row's deletion is undecided, the import waits at it, with thousands of rows written.
    const blocker = new pg.Client(app.environment.DATABASE_URL);
    await blocker.connect();
    onTestFinished(() => blocker.end());
    await blocker.query('begin; delete from flights');
    const child = spawn(process.execPath, [MAIN, 'flights', 'import', 'fares.csv'], {
      cwd,
      env: app.environment,
      stdio: 'ignore',
    });
    onTestFinished(() => void child.kill('SIGKILL'));
    const waiting = `select from pg_stat_activity where datname = current_database() and wait_event = 'transactionid'`;
    await expect.poll(() => app.sql(waiting)).toHaveLength(1);
    child.kill('SIGKILL');
    await once(child, 'close');
    await blocker.query('rollback');
    expect(await stored()).toBe(1);

    const { stdout } = await run(csv(...rows), '--json');
    expect(JSON.parse(stdout)).toEqual({ imported: 11_999, duplicates: 1, skipped: 0, rejected: 0 });
    expect(await app.sql('select count(*)::int, sum(total_price)::int from flights')).toEqual([
      { count: 12_000, sum: (12_000 * 12_001) / 2 },
    ]);
  });
});

test('on a terminal, a progress bar is drawn, and wiped before a message', () => {
  let written = '';
  const log = new ImportLog({ isTTY: true, write: (text) => (written += text) });
  for (const fraction of [0.5, 0.501, 1]) log.progress(fraction);
  log.say('Done');
  expect(written.split('\r\u001b[K')).toEqual([
    '',
    `[${'#'.repeat(15)}${'.'.repeat(15)}] 50%`,
    `[${'#'.repeat(30)}] 100%`,
    'Done\n',
  ]);
});
