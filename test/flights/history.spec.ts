import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { useApp } from '../support/app.js';
import { fare, RECORD } from './fares.js';
import * as expected from './reference.js';

const app = useApp();
let admin;
beforeAll(async () => void (admin = await app.signUpAdmin()));

const ROUTE = { airportDeparture: 'BOS', airportArrival: 'LAX' };
const HOUR = 3_600_000;
const FLIGHT = '2026-11-01T15:00:00.000Z';

async function store(...batches) {
  await app.sql('truncate flights');
  await Promise.all(batches.map((flights) => admin.data(RECORD, { flights })));
}

const EVERYTHING = `query ($search: FareSearch!, $interval: FareInterval) {
  fareHistory(search: $search, interval: $interval) { points { at low median high count } }
  withoutMedian: fareHistory(search: $search, interval: $interval) { points { at low high count } }
  fareInsight(search: $search) { current asOf change level days minimum firstQuartile median thirdQuartile maximum }
  fareCalendar(search: $search, from: "2026-10-31", to: "2026-11-01") { departsOn low asOf }
}`;

test('history, insight and calendar agree with an independent calculation, after batches sent at once', async () => {
  const instant = (start, hours) =>
    fc
      .integer({ min: 0, max: hours * 2 })
      .map((n) => new Date(Date.parse(start) + (n * HOUR) / 2).toISOString());
  const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
  const observation = fc.record({
    // Half of them crowd together: on one day, or around the ends of the departure dates.
    recordedAt: fc.oneof(
      { arbitrary: instant('2026-08-15T00:00:00Z', 70 * 24), weight: 3 },
      { arbitrary: instant('2026-10-24T20:00:00Z', 5), weight: 2 },
      instant('2026-10-31T22:00:00Z', 34),
    ),
    // Boston's clocks go back on November 1st.
    departsAt: fc.oneof(instant('2026-10-30T20:00:00Z', 72), fc.constant(FLIGHT)),
    returnsOn: fc.constantFrom(null, null, '2026-11-07', '2026-11-14'),
    totalPrice: fc
      .oneof(fc.integer({ min: 1, max: 200_000 }), fc.constantFrom(24_860, 21_767))
      .map((cents) => cents / 100),
    airline: fc.constantFrom('One', 'ONE', 'Two'),
    stops: fc.constantFrom(0, 1, null),
  });
  const dates = {
    departsOn: maybe(fc.constantFrom('2026-10-31', '2026-11-01')),
    startDate: maybe(instant('2026-08-10T00:00:00Z', 20 * 24)),
    endDate: maybe(fc.oneof(instant('2026-10-01T00:00:00Z', 30 * 24), instant('2026-10-24T00:00:00Z', 47))),
  };
  const offers = {
    airline: maybe(fc.constant('one')),
    maxStops: maybe(fc.constantFrom(0, 1)),
    departsAt: maybe(fc.constant(FLIGHT)),
  };
  const trip = fc.constantFrom(
    {},
    {},
    { roundTrip: false },
    { roundTrip: true },
    { returnsOn: '2026-11-07' },
  );
  const search = fc
    .tuple(fc.oneof(fc.record(dates), fc.record({ ...dates, ...offers })), trip)
    .map(([filters, kind]) => ({ ...filters, ...kind }));
  const levels = new Set();
  const property = fc.asyncProperty(
    fc.uniqueArray(observation, { maxLength: 300, size: 'max', selector: JSON.stringify }),
    fc.array(fc.tuple(search, fc.constantFrom('HOUR', 'DAY', 'WEEK')), { minLength: 8, maxLength: 8 }),
    async (observations, searches) => {
      await store(...[0, 1, 2].map((part) => observations.filter((_, n) => n % 3 === part).map(fare)));
      for (const [filters, interval] of searches) {
        const points = expected.history(observations, filters, interval);
        const answer = await app.guest.data(EVERYTHING, { search: { ...ROUTE, ...filters }, interval });
        expect(answer).toEqual({
          fareHistory: { points },
          withoutMedian: { points: points.map(({ at, low, high, count }) => ({ at, low, high, count })) },
          fareInsight: expected.insight(observations, filters),
          fareCalendar: expected.calendar(observations, filters, '2026-10-31', '2026-11-01'),
        });
        levels.add(answer.fareInsight?.level);
      }
    },
  );
  await fc.assert(property, { seed: 4, numRuns: 25 });
  expect([...levels]).toEqual(expect.arrayContaining(['LOW', 'TYPICAL', 'HIGH', 'UNKNOWN']));
});

test('money is exact, and two days are too little for a verdict', async () => {
  await store([
    fare({ totalPrice: 217.67, recordedAt: '2026-03-01' }),
    fare({ totalPrice: 248.6, recordedAt: '2026-03-02' }),
  ]);
  const { fareInsight } = await app.guest.data(EVERYTHING, { search: ROUTE });
  expect(fareInsight).toMatchObject({ change: 30.93, median: 233.135, level: 'UNKNOWN' });
});

test('currencies are never combined: the error lists them', async () => {
  const departsAt = '2026-10-31T12:00:00Z';
  await store([
    fare({ departsAt }),
    fare({ departsAt, currency: 'EUR', totalPrice: 5, recordedAt: '2025-01-01' }),
  ]);
  for (const field of [
    'fareHistory(@) { currency }',
    'fareInsight(@) { currency }',
    'fareCalendar(@, from: "2026-10-01", to: "2026-10-31") { currency }',
  ]) {
    const query = `query ($search: FareSearch!) { answer: ${field.replace('@', 'search: $search')} }`;
    expect((await app.guest.error(query, { search: ROUTE })).message).toContain('EUR, USD');
    expect([(await app.guest.data(query, { search: { ...ROUTE, currency: 'eur' } })).answer].flat()).toEqual([
      { currency: 'EUR' },
    ]);
  }
});

test.each([
  [{ currency: 'XYZ' }, 'currency:UNKNOWN_CURRENCY'],
  [{ roundTrip: false, returnsOn: '2026-03-01' }, 'returnsOn:NOT_FOR_ONE_WAY'],
  [{ departsOn: '2026-03-02', returnsOn: '2026-03-01' }, 'returnsOn:BEFORE_DEPARTURE'],
  [{ maxStops: -1 }, 'maxStops:OUT_OF_RANGE'],
  [{ departsOn: '2026-02-30' }, 'departsOn:INVALID_VALUE'],
  [{ airportArrival: 'ZZ9' }, 'airportArrival:INVALID_VALUE'],
  [{ startDate: '2026-02-02', endDate: '2026-02-01' }, 'endDate:BEFORE_START_DATE'],
])('a search with %j names the field', async (filters, problem) => {
  expect(await app.guest.problems(EVERYTHING, { search: { ...ROUTE, ...filters } })).toEqual([problem]);
});

test('pages give every observation once, oldest first, also at one instant', async () => {
  await store(
    Array.from({ length: 25 }, (_, n) =>
      fare({ totalPrice: 100 + n, recordedAt: `2026-03-0${9 - (n % 3)}` }),
    ),
  );
  const query = `query ($search: FareSearch!, $after: String) {
    flightsConnection(search: $search, first: 4, after: $after) { nodes { id price } pageInfo { hasNextPage endCursor } }
  }`;
  const paged = [];
  for (let page = { hasNextPage: true }; page.hasNextPage;) {
    const { nodes, pageInfo } = (await app.guest.data(query, { search: ROUTE, after: page.endCursor }))
      .flightsConnection;
    paged.push(...nodes);
    page = pageInfo;
  }
  expect(paged).toHaveLength(25);
  expect(paged).toEqual(
    (await app.guest.data('{ flights(airportDeparture: BOS, airportArrival: LAX) { id price } }')).flights,
  );
});

test('routes are listed in order, with their first and last local dates', async () => {
  await store([
    fare({ airportDeparture: 'LAX', airportArrival: 'BOS' }),
    fare({ departsAt: '2026-04-20T23:30:00-04:00' }),
    fare({ departsAt: '2026-05-01T12:00:00Z' }),
    fare({ airportArrival: 'DEN' }),
  ]);
  const routes = async (args) =>
    (
      await app.guest.data(
        `{ fareRoutes(${args}) { departure { code } arrival { code } firstDeparture lastDeparture } }`,
      )
    ).fareRoutes.map(
      (route) =>
        `${route.departure.code}-${route.arrival.code} ${route.firstDeparture} ${route.lastDeparture}`,
    );
  const all = [
    'BOS-DEN 2026-04-20 2026-04-20',
    'BOS-LAX 2026-04-20 2026-05-01',
    'LAX-BOS 2026-04-20 2026-04-20',
  ];
  expect(await routes('offset: 0')).toEqual(all);
  expect(await routes('limit: 1, offset: 1')).toEqual([all[1]]);
  expect(await routes('airportDeparture: BOS')).toEqual(all.slice(0, 2));
});

describe('airports', () => {
  const codes = async (search) =>
    (
      await app.guest.data('query ($search: String!) { airports(search: $search, limit: 3) { code } }', {
        search,
      })
    ).airports.map(({ code }) => code);

  test.each([
    ['bos', 'BOS'],
    ['Boston', 'BOS'],
    ['london heath', 'LHR'],
    ['london', 'LHR'],
    ['paris', 'CDG'],
    ['rome', 'FCO'],
    ['new york', 'JFK'],
    ['ohare', 'ORD'],
    ['ZÜRICH', 'ZRH'],
    ['los angeles', 'LAX'],
  ])('%s finds %s first', async (search, code) => expect((await codes(search))[0]).toBe(code));

  test('a search without letters finds nothing', async () => expect(await codes(' %.* ')).toEqual([]));
});

describe('flightsRecord', () => {
  const count = async () => (await app.sql('select 1 from flights')).length;

  test('is for admins, and takes all or none, naming each bad row', async () => {
    await store([]);
    expect((await (await app.signUp()).error(RECORD, { flights: [fare()] })).code).toBe('FORBIDDEN');
    const flights = [fare(), fare({ totalPrice: -1 }), fare({ airportArrival: 'BOS' })];
    expect(await admin.problems(RECORD, { flights })).toEqual([
      'flights.1.totalPrice:NOT_POSITIVE',
      'flights.2.airportArrival:SAME_AIRPORT',
    ]);
    expect(await admin.problems(RECORD, { flights: Array(1001).fill(fare()) })).toEqual(['flights:TOO_MANY']);
    expect(await count()).toBe(0);
  });

  test('overlapping batches, sent at once in any order, store each observation once', async () => {
    await store([]);
    const flights = Array.from({ length: 1000 }, (_, n) => fare({ totalPrice: n + 1, currency: undefined }));
    const answers = await Promise.all(
      [flights, flights.toReversed()].map((batch) => admin.data(RECORD, { flights: batch })),
    );
    expect(answers[0].flightsRecord.imported + answers[1].flightsRecord.imported).toBe(1000);
    expect((await admin.data(RECORD, { flights })).flightsRecord).toEqual({ imported: 0, duplicates: 1000 });
  });
});
