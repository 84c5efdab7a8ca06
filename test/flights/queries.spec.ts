import { beforeAll, describe, expect, test } from 'vitest';
import { demoFlights } from '#app/flights/demo-flights.js';
import { Flight } from '#app/flights/flight.entity.js';
import { Database } from '#app/platform/database/database.js';
import { DemoData } from '#app/platform/database/demo-data.js';
import { useApp } from '../support/app.js';
import { fare, FIELDS, flights, importFares } from './fares.js';

describe('flights', () => {
  const app = useApp();
  const prices = async (filters) => (await flights(app, 'price', filters)).map(({ price }) => price);

  beforeAll(async () => {
    await importFares(app, [
      fare({ totalPrice: 3, recordedAt: '2026-03-03T00:00:00Z' }),
      fare({ totalPrice: 1, recordedAt: '2026-03-01T23:59:59.999Z' }),
      fare({ totalPrice: 2, recordedAt: '2026-03-02T23:59:59.999Z', departsAt: '2026-04-20T23:30:00-04:00' }),
      fare({ totalPrice: 4, recordedAt: '2026-03-04T12:00:00Z', departsAt: '2026-04-21T00:00:00-04:00' }),
      fare({ totalPrice: 9, airportDeparture: 'LAX', airportArrival: 'BOS' }),
    ]);
  });

  test('lists one route, oldest first', async () => {
    expect(await prices('')).toEqual([1, 2, 3, 4]);
  });

  test('departsAt is an instant, and departsOn a date at the airport', async () => {
    expect(await prices('departsAt: "2026-04-21T03:30:00Z"')).toEqual([2]);
    expect(await prices('departsOn: "2026-04-20"')).toEqual([1, 2, 3]);
    expect(await prices('departsAt: "0001-01-01"')).toEqual([]);
  });

  test('startDate and endDate are whole UTC days, both included', async () => {
    expect(await prices('startDate: "2026-03-02T23:00:00-05:00"')).toEqual([3, 4]);
    expect(await prices('startDate: "2026-03-01T12:00:00Z", endDate: "2026-03-02"')).toEqual([1, 2]);
    expect(await prices('startDate: null, endDate: "9999-12-31"')).toHaveLength(4);
  });

  test('an airport is bare, quoted or a variable, in any case', async () => {
    expect(await flights(app, 'price', '', ['lax', '"bos"'])).toEqual([{ price: 9 }]);
    const query = 'query ($a: AirportCode!) { flights(airportDeparture: $a, airportArrival: BOS) { price } }';
    expect((await app.guest.data(query, { a: 'lax' })).flights).toEqual([{ price: 9 }]);
    expect(await app.guest.problems(query, { a: 'QQQ' })).toEqual(['airportDeparture:INVALID_VALUE']);
  });

  test.each([
    ['airportArrival: QQQ', 'airportArrival', /QQQ/],
    ['airportArrival: 12', 'airportArrival', /IATA/],
    ['airportArrival: LAX, departsOn: "2026-02-30"', 'departsOn', /real date/],
    ['airportArrival: LAX, startDate: "2026-03-02", endDate: "2026-03-01"', 'endDate', /before/],
  ])('%s is refused', async (args, field, message) => {
    const error = await app.guest.error(`{ flights(airportDeparture: BOS, ${args}) { id } }`);
    expect(error).toMatchObject({ code: 'BAD_USER_INPUT', fields: [{ field }] });
    expect(error.fields[0].message).toMatch(message);
  });

  test('ids outlast 32 bits, through flight and node', async () => {
    await app.sql('alter table flights alter id restart with 5000000000');
    await importFares(app, [fare({ airportArrival: 'SFO', totalPrice: 77.7 })]);
    const data = await app.guest.data(`{
      flight(id: 5000000000) { id price }
      node(id: "flight_5000000000") { ... on Flight { id price } }
      absent: flight(id: "flight_999") { id }
    }`);
    const flight = { id: 'flight_5000000000', price: 77.7 };
    expect(data).toEqual({ flight, node: flight, absent: null });
    expect(await app.guest.problems('{ flight(id: "99999999999999999999") { id } }')).toEqual([
      'id:INVALID_ID',
    ]);
    const entity = await app.nest.get(Database).orm.em.fork().findOne(Flight, 5_000_000_000);
    expect(entity).toMatchObject({ totalPrice: '77.700', departsOn: '2026-04-20' });
  });

  test('more than 10,000 matches is an error that says how to narrow', async () => {
    const many = Array.from({ length: 10_000 }, (_, i) => fare({ airportArrival: 'SEA', totalPrice: i + 1 }));
    await importFares(app, many);
    expect(await flights(app, 'id', '', ['BOS', 'SEA'])).toHaveLength(10_000);
    await importFares(app, [fare({ airportArrival: 'SEA', totalPrice: 0.5 })]);
    const error = await app.guest.error('{ flights(airportDeparture: BOS, airportArrival: SEA) { id } }');
    expect(error).toMatchObject({ code: 'BAD_USER_INPUT', message: expect.stringMatching(/departsOn/) });
  });
});

describe('demo fares', () => {
  const app = useApp();
  beforeAll(() => app.nest.get(DemoData).seed());

  test('Graphical Airlines 334 has 336 full snapshots, three hours apart', async () => {
    const snapshots = await flights(app, FIELDS, 'departsAt: "2019-02-01T11:30:00Z"');
    const hoursBefore = snapshots.map(
      (it) => (Date.parse(it.departsAt) - Date.parse(it.recordedAt)) / 3_600_000,
    );
    expect(hoursBefore).toEqual(Array.from({ length: 336 }, (_, i) => (336 - i) * 3));
    expect(snapshots[0]).toMatchObject({ airline: 'Graphical Airlines', flightNumber: '334' });
    expect(snapshots[0].boarding).toMatch('synthetic');
    expect(snapshots.flatMap(Object.values)).not.toContain(null);
    expect(new Set(snapshots.map((it) => it.totalPrice)).size).toBeGreaterThan(20);
  });

  test('a coming departure has six weeks of history, up to now', async () => {
    const date = new Date(Date.now() + 14 * 86_400_000).toISOString().slice(0, 10);
    const history = await flights(app, FIELDS, `departsOn: "${date}"`, ['SEA', 'DEN']);
    const daysAgo = history.map((it) => Math.floor((Date.now() - Date.parse(it.recordedAt)) / 86_400_000));
    expect(daysAgo).toEqual(Array.from({ length: 43 }, (_, i) => 42 - i));
    expect(history.flatMap(Object.values)).not.toContain(null);
  });

  test('are seeded', () => {
    expect(JSON.stringify(demoFlights(1.8e12))).toBe(JSON.stringify(demoFlights(1.8e12)));
  });
});
