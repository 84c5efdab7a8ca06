import { beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { todaysOffsetAsZone } from '#app/flights/airports/airport-zones.js';
import { useApp } from '../support/app.js';
import { fare, flights, RECORD } from './fares.js';

const app = useApp();
let admin;
beforeAll(async () => void (admin = await app.signUpAdmin()));
beforeEach(() => app.sql('truncate flights'));

const record = async (...fares) => (await admin.data(RECORD, { flights: fares.map(fare) })).flightsRecord;
const seen = (time, totalPrice, more = {}) => ({ recordedAt: `2026-03-14T${time}Z`, totalPrice, ...more });

/** The fare that the insight, the calendar and the advice must agree on. */
async function offered(filters = {}) {
  const search = { airportDeparture: 'BOS', airportArrival: 'LAX', departsOn: '2026-04-20', ...filters };
  const { fareInsight, fareCalendar, fareAdvice } = await app.guest.data(
    `query ($search: FareSearch!) {
      fareInsight(search: $search) { current roundTrip }
      fareAdvice(search: $search) { current roundTrip }
      fareCalendar(search: $search, from: "2026-04-20", to: "2026-04-20") { current: low roundTrip }
    }`,
    { search },
  );
  expect([fareAdvice, fareCalendar[0] ?? null]).toEqual([fareInsight, fareInsight]);
  return fareInsight?.current;
}

describe.each([
  ['the summaries', {}],
  ['the observations', { airline: 'example air' }],
])('still on offer, from %s', (_source, filters) => {
  test('a fare lasts through a check an hour later, and no longer', async () => {
    await record(seen('05:00:00', 88), seen('06:00:00', 140));
    expect(await offered(filters)).toBe(88);
    await record(seen('06:00:01', 150));
    expect(await offered(filters)).toBe(140);
  });

  test('a check of another airline, currency or trip removes nothing', async () => {
    await record(
      seen('05:00:00', 88),
      seen('13:00:00', 140, { airline: 'Other' }),
      seen('13:00:00', 140, { currency: 'EUR' }),
      seen('13:00:00', 140, { returnsOn: '2026-04-27' }),
    );
    expect(await offered({ ...filters, currency: 'USD' })).toBe(88);
  });

  test.each([
    ['BOS', '2026-04-21T04:00:00Z'],
    ['SYD', '2026-04-20T14:00:00Z'],
  ])('at %s, a fare counts only if it was seen before %s', async (airportDeparture, midnight) => {
    const at = (minutes) => new Date(Date.parse(midnight) + minutes * 60_000).toISOString();
    await record({ airportDeparture, recordedAt: at(0), totalPrice: 41 });
    expect(await offered({ ...filters, airportDeparture })).toBeUndefined();
    await record(
      { airportDeparture, recordedAt: at(-1), totalPrice: 120 },
      { airportDeparture, recordedAt: at(180), totalPrice: 40 },
    );
    expect(await offered({ ...filters, airportDeparture })).toBe(120);
  });
});

test('a nonstop fare is gone once its airline offers only connections, but endDate looks back', async () => {
  await record(seen('05:00:00', 88, { stops: 0 }), { recordedAt: '2026-03-15', totalPrice: 70, stops: 1 });
  expect(await offered({ maxStops: 0 })).toBeUndefined();
  expect(await offered({ maxStops: 0, endDate: '2026-03-14' })).toBe(88);
});

test('round trips are stored and judged apart, and stand in where there is nothing else', async () => {
  const roundTrips = [
    { returnsOn: '2026-04-27', totalPrice: 310 },
    { returnsOn: '2026-05-04', totalPrice: 310 },
    { returnsOn: '2026-05-11', totalPrice: 290 },
  ];
  expect(await record(...roundTrips)).toEqual({ imported: 3, duplicates: 0 });
  expect(await offered()).toBe(290);
  expect(await record(...roundTrips, { totalPrice: 310 })).toEqual({ imported: 1, duplicates: 3 });
  expect(await offered()).toBe(310);
  expect(await offered({ roundTrip: true })).toBe(290);
  expect(await offered({ returnsOn: '2026-05-04' })).toBe(310);
  expect(await flights(app, 'returnsOn')).toHaveLength(4);
  expect(await flights(app, 'returnsOn', 'roundTrip: false')).toEqual([{ returnsOn: null }]);
});

test('a return may be on the day of departure at its airport, and not before', async () => {
  const departsAt = '2026-04-20T23:00:00-04:00';
  expect(await record({ departsAt, returnsOn: '2026-04-20' })).toMatchObject({ imported: 1 });
  expect(await admin.problems(RECORD, { flights: [fare({ departsAt, returnsOn: '2026-04-19' })] })).toEqual([
    'flights.0.returnsOn:BEFORE_DEPARTURE',
  ]);
});

test.each([
  ['Asia/Kolkata', '17:30:00'],
  ['Pacific/Honolulu', '02:00:00'],
])('a database that lacks %s can be given its offset', async (name, atNoonUtc) => {
  const zone = todaysOffsetAsZone(name);
  const query = `select (timestamptz '2026-01-01 12:00Z' at time zone $1)::time::text as time`;
  expect(await app.sql(query, [zone])).toEqual([{ time: atNoonUtc }]);
});
