import { readFileSync } from 'node:fs';
import { beforeEach, expect, test } from 'vitest';
import { flights, importFares } from '../flights/fares.js';
import { useApp } from '../support/app.js';
import { realFile } from './input.js';

const app = useApp();
beforeEach(() => app.sql('truncate flights'));

const WHEN = { set: ['recordedAt=2026-12-01'] };

async function read(name, route, fields, flags = {}) {
  const content = readFileSync(realFile(`../cases/${name}.json`));
  const report = await importFares(app, content, { ...flags, strict: true });
  expect(report).toMatchObject({ imported: 3, duplicates: 0, skipped: 0, rejected: 0 });
  const rows = await flights(app, `price ${fields}`, '', route);
  return rows.map((row) => Object.values(row)).sort((a, b) => a[0] - b[0]);
}

test('Kiwi’s stops come from `route`, and its currency from the wrapper', async () => {
  expect(await read('kiwi-connections', ['OSL', 'LIS'], 'currency stops totalTravelDuration', WHEN)).toEqual([
    [91, 'EUR', 1, 540],
    [104, 'EUR', 2, 960],
    [233, 'EUR', 0, 250],
  ]);
});

test.each(['amadeus-two-adults', 'offers-keyed-by-id'])('%s gives one adult’s fares', async (name) => {
  expect(await read(name, ['PIT', 'TPA'], 'stops flightClass flightNumber', WHEN)).toEqual([
    [80, 0, 'ECONOMY', 'WN701'],
    [95.5, 1, 'ECONOMY', 'WN702'],
    [120, 0, 'ECONOMY', 'WN703'],
  ]);
});

const RECIPE = [
  'from=flights.0.departure_airport.id',
  'to=flights.last.arrival_airport.id',
  'departsAt=flights.0.departure_airport.time',
  'airline=flights.0.airline',
];

test.each([
  ['serpapi-nonstop', 'HEL', []],
  ['serpapi-nonstop', 'HEL', RECIPE],
  ['json-list-dropped', 'RIX', []],
  ['json-list-dropped', 'RIX', RECIPE],
])('%s gives three round trips (%#)', async (name, from, map) => {
  const rest = ['EUR', '2027-05-13', '2026-12-01T08:00:00.000Z'];
  expect(await read(name, [from, 'VIE'], 'stops currency returnsOn recordedAt', { map })).toEqual([
    [118, 0, ...rest],
    [131, 0, ...rest],
    [260, 1, ...rest],
  ]);
});
