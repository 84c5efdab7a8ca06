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

async function backtest() {
  const { code, stdout, stderr } = await airside(['flights', 'backtest', '--json'], app.environment);
  expect(code, stderr).toBe(0);
  return JSON.parse(stdout);
}

test('on eight European routes, the advice saves more than the 0.6% of a plain baseline', async () => {
  await load('europe_8_routes.csv');
  const { series, cost, rangeHeld } = await backtest();
  expect(series).toBe(495);
  expect(cost.hindsight).toBeCloseTo(-0.14, 2);
  expect(cost.waitWhileHigh).toBeCloseTo(0.16, 2);
  expect(cost.advice).toBeLessThan(-0.006);
  expect(rangeHeld).toBeGreaterThan(0.7);
  expect(rangeHeld).toBeLessThan(0.9);
});

test('on the few Ryanair departures, it costs no more than buying at once', async () => {
  await load('ryanair_stn_bgy.csv', '--set', 'airline=Ryanair');
  const { series, cost } = await backtest();
  expect(series).toBe(4);
  expect(cost.advice).toBeLessThanOrEqual(0);
});
