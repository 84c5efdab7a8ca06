import { readFileSync } from 'node:fs';
import { beforeEach, expect, test } from 'vitest';
import { flights, importFares } from '../flights/fares.js';
import { useApp } from '../support/app.js';
import { realFile } from './input.js';

const app = useApp();
beforeEach(() => app.sql('truncate flights'));

const load = (name, flags?) => importFares(app, readFileSync(realFile(`../cases/${name}.csv`)), flags);
const stored = async (field, route) => (await flights(app, field, '', route)).map((row) => row[field]);

test('return dates are stored, and tell fares apart', async () => {
  await load('ret-date');
  expect(await stored('returnsOn', ['DUB', 'FAO'])).toEqual([null, null, '2027-06-17']);
  expect(await load('two-return-dates')).toMatchObject({ imported: 3, duplicates: 0 });
});

test('a connecting trip’s duration is its whole length', async () => {
  await load('connecting-duration');
  const [first] = await flights(app, 'duration totalTravelDuration', '', ['MAN', 'CMB']);
  expect(first).toEqual({ duration: null, totalTravelDuration: 1630 });
});

test('JetBlue’s durations stay time in the air, also in rows with no arrival', async () => {
  await importFares(app, readFileSync(realFile('fares/jetblue_bos_lax.csv')));
  expect(await app.sql('select count(duration)::int from flights')).toEqual([{ count: 570 }]);
});

test('a fare seen after its departure gives a warning', async () => {
  const warnings = [expect.stringMatching(/line 4.*seen after/)];
  expect(await load('seen-after-departure')).toMatchObject({ imported: 3, warnings });
});

test('city names give way to the route', async () => {
  const set = ['currency=INR', 'recordedAt=2026-12-01'];
  expect(await load('city-names-with-route', { set })).toMatchObject({ imported: 3, warnings: [] });
  expect(await stored('totalTravelDuration', ['PNQ', 'JAI'])).toEqual([110, 295, 470]);
});

test('direction words lead to --where', async () => {
  await expect(load('direction-words')).rejects.toThrow('--where Direction=OUT --set airportDeparture=');
  const set = ['airline=Jet2', 'airportDeparture=LBA', 'airportArrival=ALC'];
  await expect(load('direction-words', { set })).rejects.toThrow('--where Direction=BACK');
  expect(await load('direction-words', { set, where: ['Direction=OUT'] })).toMatchObject({
    imported: 1,
    skipped: 2,
  });
});

test('a file with no header is read by position', async () => {
  await expect(load('no-header')).rejects.toThrow('--map route=1');
  const map = ['route=1', 'departsAt=2', 'recordedAt=3', 'totalPrice=4'];
  await load('no-header', { map, set: ['airline=Example Air', 'currency=EUR'] });
  expect(await stored('price', ['LYS', 'TUN'])).toEqual([133, 141, 128]);
});
