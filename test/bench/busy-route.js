// One route's statistics, and the same with ten times the offers a day.
import assert from 'node:assert/strict';
import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { to as copyTo } from 'pg-copy-streams';
import { ask, compareSizes } from './compare-sizes.js';
import { runAirside, startServer } from './processes.js';
import { withTemporaryPostgres } from './temporary-postgres.js';

const DEPARTURE_DATES = 100;
const DAYS_WATCHED = 60;
const OFFERS_A_DAY = [10, 100];
const FILES = 2;

const ROUTE = 'airportDeparture: BOS, airportArrival: LAX';
const DATE = 'departsOn: "2026-07-20"';
const INSIGHT = '{ current asOf change level days minimum median maximum }';
const POINTS = '{ points { at low high count } }';

/** Each takes one more filter. */
const FIELDS = {
  'fareInsight, whole route': (also) => `fareInsight(search: { ${ROUTE} ${also} }) ${INSIGHT}`,
  'fareInsight, one date': (also) => `fareInsight(search: { ${ROUTE}, ${DATE} ${also} }) ${INSIGHT}`,
  fareCalendar: (also) =>
    `fareCalendar(search: { ${ROUTE} ${also} }, from: "2026-05-01", to: "2026-08-31") { departsOn low asOf }`,
  'fareHistory by day': (also) => `fareHistory(search: { ${ROUTE} ${also} }) ${POINTS}`,
  'fareHistory by week': (also) => `fareHistory(search: { ${ROUTE} ${also} }, interval: WEEK) ${POINTS}`,
  fareAdvice: (also) => `fareAdvice(search: { ${ROUTE}, ${DATE}, endDate: "2026-06-30" ${also} })
    { action current asOf comparisons chanceOfRise chanceOfFall expectedLow expectedHigh }`,
};

/** Every fare passes this filter, but the summaries cannot tell, so the answer comes from the observations. */
const FROM_OBSERVATIONS = 'maxStops: 1';

/** Five airlines, checked twice a day. Each file has a share of every day's offers. */
const trackerCsv = (offers, file) => `copy (
  select departs_on - days_left + time '06:00' + offer / 5 % 2 * interval '8 hours' + offer * interval '1 second' as scraped_at,
    'BOS' as origin, 'LAX' as destination, 'Synthetic ' || offer % 5 as airline,
    departs_on + time '06:00' + offer * interval '9 minutes' as departure, offer % 3 / 2 as stops,
    (20000 + 90000 / (days_left + 5) + (offer * 7919 + days_left * 104729 + date * 15485) % 9001) * 0.01 as price_usd
  from generate_series(0, ${DEPARTURE_DATES - 1}) date, date_pli('2026-05-01', date) departs_on,
    generate_series(1, ${DAYS_WATCHED}) days_left, generate_series(${file}, ${offers - 1}, ${FILES}) offer
  order by scraped_at) to stdout csv header`;

await withTemporaryPostgres(async ({ folder, createDatabase }) => {
  const servers = [];
  for (const offers of OFFERS_A_DAY) {
    const { client, environment } = await createDatabase(`busy_${offers}`);
    const paths = Array.from({ length: FILES }, (_, file) => join(folder, `${offers}-${file}.csv`));
    for (const [file, path] of paths.entries()) {
      await pipeline(client.query(copyTo(trackerCsv(offers, file))), createWriteStream(path));
    }
    await Promise.all(paths.map((path) => runAirside(['flights', 'import', path], environment)));
    const { count } = (await client.query('select count(*)::int from flights')).rows[0];
    assert.equal(count, DEPARTURE_DATES * DAYS_WATCHED * offers);
    console.log(`${count} synthetic rows on one route, from ${FILES} imports started at once`);
    servers.push(await startServer(environment));
  }

  const queries = [];
  for (const [name, field] of Object.entries(FIELDS)) {
    const expected = [];
    for (const server of servers) expected.push(await ask(server, field(FROM_OBSERVATIONS)));
    console.log(
      `${name} from the observations, once: ${expected.map(({ elapsed }) => Math.round(elapsed)).join(' and ')} ms`,
    );
    const check = (answer, server) => {
      assert.ok(answer);
      assert.deepEqual(answer, expected[server].answer);
    };
    queries.push({ name, field: field(''), check });
  }
  await compareSizes(servers, queries, 2);
});
