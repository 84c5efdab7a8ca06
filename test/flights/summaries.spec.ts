import pg from 'pg';
import { beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest';
import { startApp, useApp } from '../support/app.js';
import { runSql } from '../support/database.js';
import { statementsWaitingForLocks } from '../support/locks.js';
import { releasedDatabase } from '../support/released-database.js';
import { fare, importFares, RECORD } from './fares.js';

const app = useApp();
let admin;
beforeAll(async () => void (admin = await app.signUpAdmin()));
beforeEach(() => app.sql('truncate flights'));

/** Nonstop fares for three dates, seen every five hours. */
const fares = (count, price = (n) => 100 + ((n * 37) % 90)) =>
  Array.from({ length: count }, (_, n) =>
    fare({
      recordedAt: new Date(Date.parse('2026-03-01') + (n % 50) * 5 * 3_600_000).toISOString(),
      departsAt: `2026-04-2${n % 3}T12:00:00Z`,
      flightNumber: String(n),
      totalPrice: price(n),
      stops: 0,
    }),
  );

const INSERT = `
  insert into flights (fingerprint, airport_departure, airport_arrival, departs_on, departs_at, recorded_at, airline,
    currency, total_price, stops)
  select n, 'BOS', 'LAX', '2026-04-20', '2026-04-20 12:00Z', timestamptz '2026-03-01Z' + n * interval '5 hours',
    'Example Air', 'USD', 50 + n % 7, 0
  from generate_series(1, 60) n`;

/** Resolves to the number of fares, once the summaries have given the answers of the observations. */
async function expectSameAnswers(server = app) {
  const query = `query ($search: FareSearch!) {
    fareHistory(search: $search) { points { at low high count } }
    fareInsight(search: $search) { current asOf days minimum median }
    fareCalendar(search: $search, from: "2026-04-01", to: "2026-04-30") { departsOn low asOf }
  }`;
  const search = { airportDeparture: 'BOS', airportArrival: 'LAX' };
  const answer = await server.guest.data(query, { search });
  // Every fare passes this filter, which only the observations can answer.
  expect(answer).toEqual(await server.guest.data(query, { search: { ...search, maxStops: 0 } }));
  return answer.fareHistory.points.reduce((sum, { count }) => sum + count, 0);
}

const MERGING = `${INSERT}; select merge_fare_summaries(0)`;

async function openTransaction(statements) {
  const client = new pg.Client(app.environment.DATABASE_URL);
  await client.connect();
  onTestFinished(() => client.end());
  await client.query(`begin; ${statements}`);
  return client;
}

async function splitDays() {
  return await app.sql('select from fare_summaries group by departs_on, recorded_on having count(*) > 1');
}

test('imports and collectors at once leave true summaries, which the next writer merges', async () => {
  const collect = (price) => admin.data(RECORD, { flights: fares(300, (n) => price + (n % 11)) });
  await Promise.all([
    importFares(app, fares(11_000)),
    importFares(app, fares(400).toReversed()),
    collect(60),
    collect(300),
  ]);
  expect(await expectSameAnswers()).toBe(11_600);
  await collect(500);
  expect(await splitDays()).toEqual([]);
  expect(await expectSameAnswers()).toBe(11_900);
});

test('a collector does not wait for a writer that is merging the same days', async () => {
  await admin.data(RECORD, { flights: fares(150) });
  const writer = await openTransaction(MERGING);
  await admin.data(RECORD, { flights: fares(150, () => 55) });
  expect(await expectSameAnswers()).toBe(300);
  await writer.query('commit');
  expect(await splitDays()).not.toEqual([]);
  expect(await expectSameAnswers()).toBe(360);
});

test.each([
  ['a merge', MERGING, 180],
  ['another deletion', `delete from flights where flight_number::int % 5 = 0`, 90],
])(
  'a deletion during %s counts no fare twice, and holds up no collector',
  async (_name, statements, count) => {
    await admin.data(RECORD, { flights: fares(150) });
    const other = await openTransaction(statements);
    const deletion = app.sql(`delete from flights where flight_number::int % 5 = 4`);
    await expect.poll(() => statementsWaitingForLocks(app.environment.DATABASE_URL)).toBe(1);
    await admin.data(RECORD, { flights: [fare({ stops: 0 })] });
    await other.query('commit');
    await deletion;
    expect(await expectSameAnswers()).toBe(count + 1);
  },
);

test.each([
  [INSERT, 210],
  [`delete from flights where flight_number::int % 5 = 4`, 120],
  [`update flights set total_price = total_price + 500 where total_price < 120`, 150],
  [`update flights set departs_on = '2026-04-25' where departs_on = '2026-04-20'`, 150],
  [`set search_path = ''; delete from public.flights where departs_on = '2026-04-20'`, 100],
  ['truncate flights', 0],
])('the summaries follow SQL from outside, statement %#', async (statement, count) => {
  await admin.data(RECORD, { flights: fares(150) });
  await app.sql(statement);
  expect(await expectSameAnswers()).toBe(count);
});

test('the fares that release 0.1.0 stored get their summaries', async () => {
  const DATABASE_URL = await releasedDatabase([]);
  await runSql(DATABASE_URL, `update public.flights set stops = 0; ${INSERT}`);
  expect(await expectSameAnswers(await startApp({ DATABASE_URL }))).toBe(62);
});
