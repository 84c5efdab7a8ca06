import { beforeEach, expect, test } from 'vitest';
import { useApp } from '../support/app.js';
import { fare, flights, importFares } from './fares.js';

const app = useApp();
beforeEach(() => app.sql('truncate flights'));

const returns = async () =>
  (await app.sql('select returns_on::text from flights order by id')).map((row) => row.returns_on);

test.each([
  [{ return_date: '2026-04-27' }, '2026-04-27'],
  [{ ret_date: '27/04/2026', trip_type: 'Round-trip' }, '2026-04-27'],
  [{ inbound: '27 Apr', type: 'return' }, '2026-04-27'],
  [{ return_time: '10:00', 'Return Date': 'Mon, Apr 27' }, '2026-04-27'],
  [{ inbound_departure: '2026-04-27 23:30', is_round_trip: true }, '2026-04-27'],
  [{ return_at: '2026-04-28T05:30Z' }, '2026-04-27'],
  [{ 'Trip: return leg departs': '27 Apr 2026 10:00' }, '2026-04-27'],
  [{ returned_at: '2026-04-27' }, null],
  [{ inbound: true }, null],
  [{ nights: 7, trip_type: 'round trip' }, '2026-04-27'],
  [{ nights: 0 }, null],
  [{ return_date: 'one-way' }, null],
  [{ return_date: 'N/A (one-way)' }, null],
  [{ return_date: 'No return' }, null],
  [{ return: 'no' }, null],
  [{ return_flight: 'No' }, null],
  [{ flight_type: 'multi-stop' }, null],
  [{ direction: 'return' }, null],
  [{ trip_type: 'One way ticket' }, null],
  [{ totalPrice: undefined, price: 200, return_price: 90, return_date: '2026-04-27' }, null],
  [{ totalPrice: undefined, price: 200, out_price: 110, return_price: 90, ret: '2026-04-27' }, '2026-04-27'],
  [{ trip_type: 'leisure' }, null],
  [{ oneWay: false }, null],
  [{ round_trip: 380 }, null],
  [{ totalPrice: undefined, outbound_price: 200, return_date: '2026-04-27' }, null],
])('%j returns on %s', async (changes, date) => {
  expect(await importFares(app, [fare(changes)])).toMatchObject({ imported: 1, warnings: [] });
  expect(await returns()).toEqual([date]);
});

test('fares that differ only in their return are kept apart, and the return settles the date order', async () => {
  const rows = ['', '03/05/2026', '25/05/2026'].map((back) => fare({ return_date: back }));
  expect(await importFares(app, rows)).toMatchObject({ imported: 3 });
  expect(await returns()).toEqual([null, '2026-05-03', '2026-05-25']);
});

test.each([
  [{ trip_type: 'round trip' }, /no return date.*--map returnsOn=COLUMN/],
  [{ is_round_trip: 1, ret_date: '' }, /no return date.*--where ret_date= --set returnsOn=/],
  [{ one_way: 'no' }, /no return date/],
  [{ outbound_price: 110, return_price: 90 }, /no return date/],
  [{ direction: 'round-trip' }, /no return date/],
  [{ type: 'return' }, /no return date.*--set tripType= /],
  [{ return_airline: 'Example Air' }, /no return date/],
  [{ return_date: '#REF!' }, /return_date: "#REF!".*--set returnsOn=/],
  [{ return_time: '10:00' }, /has no date/],
  [{ return_date: '2026-04-19' }, /Return date/i],
  [{ trip_type: 'multi-city' }, /multi-city/],
])('%j is never stored as one way', async (changes, cause) => {
  expect((await importFares(app, [fare(changes)])).rejections).toEqual([expect.stringMatching(cause)]);
});

test('a fare that is marked one way stays so beside a return date, with a warning', async () => {
  const { warnings } = await importFares(app, [fare({ trip_type: 'one way', return_date: '2026-04-27' })]);
  expect(warnings).toEqual([expect.stringMatching(/In 1 row.*marked one way/)]);
  expect(await returns()).toEqual([null]);
});

test('nights alone make a round trip, with a warning whose flag undoes it', async () => {
  const { warnings } = await importFares(app, [fare({ nights: 7 })]);
  expect(warnings).toEqual([expect.stringContaining('--set stayNights= ')]);
  await importFares(app, [fare({ nights: 7 })], { set: ['stayNights='] });
  expect(await returns()).toEqual(['2026-04-27', null]);
});

const csv = (names, ...rows) =>
  [
    `airline,seen,departure,price_usd,${names}`,
    ...rows.map((row) => `XA,2026-03-14,2026-04-20 06:30,200,${row}`),
    '',
  ].join('\n');

test('under a vague name, a word that is no type of trip does no harm', async () => {
  await importFares(app, csv('route,ticket_type', 'BOS-LAX,Single', 'BOS-SFO,Saver'));
  expect(await returns()).toEqual([null, null]);
});

test('a file that lists both legs has one-way fares, even if only its last row shows it', async () => {
  await importFares(app, csv('route,leg,return_date', 'BOS-LAX,out,2026-04-20', 'LAX-BOS,back,2026-04-20'));
  expect(await returns()).toEqual([null, null]);
});

test('beside "outbound", "return" is a leg', async () => {
  const back = { airportDeparture: 'LAX', airportArrival: 'BOS', trip_type: 'return' };
  await importFares(app, [fare({ trip_type: 'outbound' }), fare(back)]);
  expect(await flights(app, 'returnsOn', '', ['LAX', 'BOS'])).toEqual([{ returnsOn: null }]);
});
