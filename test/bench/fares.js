// One route's queries in a table, and in one ten times as large.
import assert from 'node:assert/strict';
import { machine, median, millisecondsOf, target, withSpread } from './figures.js';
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
const ROUNDS = 7;
const REQUESTS_PER_ROUND = 20;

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
  await client.query('vacuum analyze flights');
  const pages = await client.query(`select count(distinct (ctid::text::point)[0])::int from flights
    where airport_departure = 'BOS' and airport_arrival = 'LAX'`);
  assert.equal(pages.rows[0].count, ROWS_PER_ROUTE, 'Each row of the route is to be on a page of its own.');
}

async function millisecondsToAsk({ url }, [field, pick, expected]) {
  const body = JSON.stringify({ query: `{ answer: ${field} }` });
  const request = { method: 'POST', headers: { 'content-type': 'application/json' }, body };
  let text;
  const elapsed = await millisecondsOf(
    async () => (text = await (await fetch(`${url}/graphql`, request)).text()),
  );
  const { data, errors } = JSON.parse(text);
  assert.equal(errors, undefined);
  assert.deepEqual(pick(data.answer), expected);
  return elapsed;
}

/** Each server's median. They take turns, so that a busy moment of the machine slows both. */
async function round(servers, query) {
  const times = servers.map(() => []);
  for (let request = 0; request < REQUESTS_PER_ROUND; request++) {
    for (const index of request % 2 ? [0, 1] : [1, 0])
      times[index].push(await millisecondsToAsk(servers[index], query));
  }
  return times.map(median);
}

await withTemporaryPostgres(async ({ createDatabase }) => {
  const servers = [];
  for (const rows of [SMALL, SMALL * 10]) {
    const { client, environment } = await createDatabase(`fares_${rows}`);
    await fill(client, rows);
    console.log(`${rows} synthetic rows, ${await bytesPerObservation(client, rows)}`);
    servers.push(await startServer(environment));
  }

  console.log(`${ROUNDS} rounds of ${REQUESTS_PER_ROUND} requests, on ${machine()}`);
  for (const [name, query] of Object.entries(QUERIES)) {
    await round(servers, query);
    const rounds = [];
    while (rounds.length < ROUNDS) rounds.push(await round(servers, query));
    const [small, large] = [0, 1].map((index) => withSpread(rounds.map((times) => times[index])));
    const ratios = rounds.map(([before, after]) => after / before);
    target(
      `${name} slows by less than 1.5 times: ${withSpread(ratios, 2)}, from ${small} ms to ${large} ms`,
      median(ratios) < 1.5,
    );
  }
});
