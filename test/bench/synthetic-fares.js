import { findAirport } from '#app/flights/airports/airports.js';

/** Each route has this many flights, and a collector sees all of them once a day. */
export const FLIGHTS = 100;
export const DAYS = 50;
export const ROWS_PER_ROUTE = FLIGHTS * DAYS;

const AIRPORTS =
  `BOS LAX ATL ORD DFW DEN JFK SFO SEA LAS MCO EWR CLT PHX IAH MIA MSP FLL DTW PHL LGA BWI SLC SAN
  IAD DCA MDW TPA PDX BNA AUS DAL STL HOU SJC OAK MSY RDU MCI SMF SNA SAT CLE PIT IND CMH`.split(/\s+/);

/** BOS to LAX comes first. */
const ROUTES = AIRPORTS.flatMap((from) =>
  AIRPORTS.filter((to) => to !== from).map(
    (to) => `'${from}', '${to}', '${findAirport(from).timeZone}', '${findAirport(to).timeZone}'`,
  ),
);

/** The price of a route's nth observation. It is arithmetic, so JavaScript and SQL agree on every run. */
export const cents = (route, n) => 9000 + ((n * 7919 + route * 104_729) % 30_011);

/**
 * SQL for `rows` synthetic observations in a collector's order: the routes take turns, so two rows of one
 * route never share a page. More rows mean more routes, and each route stays the same.
 */
export function syntheticFares(rows) {
  const routes = rows / ROWS_PER_ROUTE;
  if (!Number.isInteger(routes) || routes > ROUTES.length) {
    throw new Error(`Rows must be a multiple of ${ROWS_PER_ROUTE}, up to ${ROUTES.length * ROWS_PER_ROUTE}.`);
  }
  return `
    select airport_departure, airport_arrival, departure_zone, arrival_zone, recorded_at, departs_on, departs_at,
      departs_at + interval '330 minutes' as arrives_at, airline, flight_number, 'ECONOMY'::flight_class as flight_class,
      0 as stops, 'USD' as currency, total_price, total_price - 30 as base_fare
    from (
      select n, flight, date '2026-05-01' + flight / 5 as departs_on,
        timestamptz '2026-05-01 13:00Z' + (flight / 5 * 24 + flight % 5 * 2) * interval '1 hour' as departs_at,
        timestamptz '2026-03-01 06:00Z' + (n / ${FLIGHTS} * 1440 + flight) * interval '1 minute' as recorded_at,
        (array['Example Air', 'Sample Jet', 'Synthetic Airways'])[flight % 3 + 1] as airline,
        'XX' || (100 + flight) as flight_number
      from generate_series(0, ${ROWS_PER_ROUTE - 1}) n, mod(n, ${FLIGHTS}) flight offset 0
    ) sweep, lateral (
      select *, (9000 + (n * 7919 + route * 104729) % 30011) * 0.01 as total_price
      from (values ${ROUTES.slice(0, routes).map((route, index) => `(${index}, ${route})`)})
        routes (route, airport_departure, airport_arrival, departure_zone, arrival_zone) offset 0
    ) seen`;
}

export async function bytesPerObservation(client, rows) {
  const sizes = `select pg_table_size('flights') as table, pg_indexes_size('flights') as indexes,
    pg_total_relation_size('fare_summaries') as summaries`;
  const { table, indexes, summaries } = (await client.query(sizes)).rows[0];
  const each = (bytes) => Math.round(bytes / rows);
  return `${each(+table + +indexes + +summaries)} bytes an observation: ${each(table)} in the table, ${each(indexes)} in indexes, ${each(summaries)} in summaries`;
}
