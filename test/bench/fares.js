// One route's queries in a table, and in one ten times as large.
import assert from 'node:assert/strict';
import { compareSizes } from './compare-sizes.js';
import { startServer } from './processes.js';
import {
  bytesPerObservation,
  cents,
  DAYS,
  FLIGHTS,
  ROWS_PER_ROUTE,
  syntheticFares,
} from './synthetic-fares.js';
import { withTemporaryPostgres } from './temporary-postgres.js';

const SMALL = 1_000_000;

const ROUTE = 'airportDeparture: BOS, airportArrival: LAX';
const FIELDS = '{ totalPrice recordedAt departsAt airline flightNumber }';
const prices = Array.from({ length: ROWS_PER_ROUTE }, (_, n) => cents(0, n) / 100);
const lows = Array.from({ length: DAYS }, (_, day) =>
  Math.min(...prices.slice(day * FLIGHTS, (day + 1) * FLIGHTS)),
);
const pricesOf = (flights) => flights.map(({ totalPrice }) => totalPrice);

/** Each field, the part of its answer that is checked, and what that must be. */
const QUERIES = {
  'flights, one date': [
    `flights(${ROUTE}, departsOn: "2026-05-01") ${FIELDS}`,
    pricesOf,
    prices.filter((_, n) => n % FLIGHTS < 5),
  ],
  'flights, whole route': [`flights(${ROUTE}) ${FIELDS}`, pricesOf, prices],
  fareHistory: [
    `fareHistory(search: { ${ROUTE} }) { points { at low median high count } }`,
    ({ points }) => points.map(({ low, count }) => [low, count]),
    lows.map((low) => [low, FLIGHTS]),
  ],
  fareInsight: [
    `fareInsight(search: { ${ROUTE} }) { current asOf level days minimum median }`,
    ({ current, days, minimum }) => [current, days, minimum],
    [lows.at(-1), 42, Math.min(...lows.slice(-42))],
  ],
  fareRoutes: [
    'fareRoutes { departure { code } arrival { code } firstDeparture lastDeparture }',
    (routes) => routes.map((route) => [route.firstDeparture, route.lastDeparture]),
    Array(100).fill(['2026-05-01', '2026-05-20']),
  ],
};

/** Unlogged, and with the indexes built afterwards, to save time. */
async function fill(client, rows) {
  const indexes = await client.query(
    `select indexname, indexdef from pg_indexes where tablename = 'flights' and indexname <> 'flights_pkey'`,
  );
  await client.query(`
    set maintenance_work_mem = '512MB';
    alter table flights set unlogged, drop constraint flights_pkey;
    drop index ${indexes.rows.map(({ indexname }) => indexname)};
    insert into flights (fingerprint, airport_departure, airport_arrival, recorded_at, departs_on, departs_at,
      arrives_at, airline, flight_number, flight_class, stops, currency, total_price, base_fare,
      fees, is_nonstop, duration, layover_duration, total_travel_duration)
    select 0, airport_departure, airport_arrival, recorded_at, departs_on, departs_at,
      arrives_at, airline, flight_number, flight_class, stops, currency, total_price, base_fare, 30, true, 330, 0, 330
    from (${syntheticFares(rows)}) fares;
    alter table flights add primary key (id);
    ${indexes.rows.map(({ indexdef }) => indexdef).join(';')}`);
  await client.query('vacuum analyze flights, fare_summaries');
  const pages = await client.query(`select count(distinct (ctid::text::point)[0])::int from flights
    where airport_departure = 'BOS' and airport_arrival = 'LAX'`);
  assert.equal(pages.rows[0].count, ROWS_PER_ROUTE, 'Each row of the route is to be on a page of its own.');
}

await withTemporaryPostgres(async ({ createDatabase }) => {
  const servers = [];
  for (const rows of [SMALL, SMALL * 10]) {
    const { client, environment } = await createDatabase(`fares_${rows}`);
    await fill(client, rows);
    console.log(`${rows} synthetic rows, ${await bytesPerObservation(client, rows)}`);
    servers.push(await startServer(environment));
  }

  const queries = Object.entries(QUERIES).map(([name, [field, pick, expected]]) => ({
    name,
    field,
    check: (answer) => assert.deepEqual(pick(answer), expected),
  }));
  await compareSizes(servers, queries, 1.5);
});
