import { beforeEach, expect, test } from 'vitest';
import { flights } from '../flights/fares.js';
import { useApp } from '../support/app.js';
import { airside } from '../support/cli.js';
import { realFile } from './input.js';

const app = useApp();
beforeEach(() => app.sql('truncate flights'));

async function load(name, ...flags) {
  const args = ['flights', 'import', realFile(`fares/${name}`), '--json', ...flags];
  const { code, stdout, stderr } = await airside(args, app.environment);
  expect(code, stderr).toBe(0);
  return { ...JSON.parse(stdout), stderr };
}

test('Expedia: 8,214 rows, of which 47 fly BOS to LAX for 17,859.22', async () => {
  expect(await load('expedia.csv')).toEqual({
    imported: 8214,
    duplicates: 0,
    skipped: 0,
    rejected: 0,
    stderr: '',
  });
  const cents = (await flights(app, 'price')).map(({ price }) => Math.round(price * 100));
  expect(cents).toHaveLength(47);
  expect(cents.reduce((sum, value) => sum + value)).toBe(1_785_922);
  expect([Math.min(...cents), Math.max(...cents)]).toEqual([15_761, 114_860]);
  expect(await load('expedia.csv')).toMatchObject({ imported: 0, duplicates: 8214 });
});

test('JetBlue: a route column, local times and the currency in a header', async () => {
  expect(await load('jetblue_bos_lax.csv')).toMatchObject({ imported: 570, rejected: 0 });
  expect(await flights(app, 'id')).toHaveLength(55);
  expect(await flights(app, 'id', '', ['LAX', 'BOS'])).toHaveLength(515);
});

test('Ryanair: blank fares, overnight arrivals and two prices at one instant', async () => {
  const report = await load('ryanair_stn_bgy.csv', '--set', 'airline=Ryanair');
  expect(report).toMatchObject({ imported: 40_992, duplicates: 0, skipped: 38, rejected: 0 });
  expect(report.stderr).toMatch(/In 2921 rows.*next day/);
});
