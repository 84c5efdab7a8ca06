// `airside flights import` against PostgreSQL's own COPY.
import assert from 'node:assert/strict';
import { createReadStream, createWriteStream, statSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { from as copyFrom, to as copyTo } from 'pg-copy-streams';
import { COPY_COLUMNS } from '#app/flights/observations/copy-format.js';
import { machine, median, millisecondsOf, target, withSpread } from './figures.js';
import { runAirside } from './processes.js';
import { bytesPerObservation, syntheticFares } from './synthetic-fares.js';
import { withTemporaryPostgres } from './temporary-postgres.js';

const ROWS = 1_000_000;
const ROUNDS = 3;
const NODE_OPTIONS = `--import=${new URL('peak-memory.js', import.meta.url)}`;

/** As a tracker writes it: its own column names, and local times with no offset. */
const trackerCsv = (rows) => `copy (
  select recorded_at at time zone 'UTC' as scraped_at, airport_departure as origin, airport_arrival as destination,
    airline, flight_number, departs_at at time zone departure_zone as departure,
    arrives_at at time zone arrival_zone as arrival, flight_class as cabin, stops, base_fare, total_price as price, currency
  from (${syntheticFares(rows)}) fares) to stdout csv header`;

const checksum = (source) =>
  `select count(*), sum(total_price)::numeric(20, 2) as prices, sum(extract(epoch from departs_at)::bigint) as departures from ${source}`;

await withTemporaryPostgres(async ({ folder, createDatabase }) => {
  const { client, environment } = await createDatabase('import');
  const save = (statement, path) => pipeline(client.query(copyTo(statement)), createWriteStream(path));

  async function writeFile(rows) {
    const path = join(folder, `${rows}.csv`);
    await save(trackerCsv(rows), path);
    const expected = (await client.query(checksum(`(${syntheticFares(rows)}) fares`))).rows;
    return { path, rows, expected, peaks: [] };
  }

  async function secondsToLoad(file, load) {
    await client.query('truncate flights, fare_summaries');
    await client.query('checkpoint');
    const seconds = (await millisecondsOf(() => load(file))) / 1000;
    assert.deepEqual((await client.query(checksum('flights'))).rows, file.expected);
    return seconds;
  }

  async function byCommand({ path, rows, peaks }) {
    const args = ['flights', 'import', path, '--json'];
    const { stdout, stderr } = await runAirside(args, { ...environment, NODE_OPTIONS });
    assert.deepEqual(JSON.parse(stdout), { imported: rows, duplicates: 0, skipped: 0, rejected: 0 });
    peaks.push((/Peak memory: (\d+)/.exec(stderr)[1] * 1024) / 1e6);
  }

  const cleanRows = join(folder, 'clean.tsv');
  // Without the triggers, so that keeping the summaries counts against the import alone.
  async function byCopy() {
    await client.query('alter table flights disable trigger user');
    await pipeline(
      createReadStream(cleanRows),
      client.query(copyFrom(`copy flights (${COPY_COLUMNS}) from stdin`)),
    );
    await client.query('alter table flights enable trigger user');
  }

  const [small, large] = [await writeFile(ROWS / 10), await writeFile(ROWS)];
  await secondsToLoad(small, byCommand);
  let storage;
  const [command, copy] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    command.push(await secondsToLoad(large, byCommand));
    storage = await bytesPerObservation(client, ROWS);
    if (round === 0) await save(`copy flights (${COPY_COLUMNS}) to stdout`, cleanRows);
    copy.push(await secondsToLoad(large, byCopy));
  }

  const shares = copy.map((seconds, round) => seconds / command[round]);
  const speed = (times) => ({
    seconds: withSpread(times),
    'rows a second': Math.round(ROWS / median(times)),
  });
  console.log(`${ROWS} synthetic rows, ${ROUNDS} rounds, on ${machine()}`);
  console.table({ 'airside flights import': speed(command), COPY: speed(copy) });
  console.log(storage);
  target(`a quarter of COPY's speed or more: ${withSpread(shares, 2)}`, median(shares) >= 0.25);
  for (const { path, rows, peaks } of [small, large]) {
    const [peak, size] = [Math.max(...peaks), statSync(path).size / 1e6].map(Math.round);
    target(`under 300 MB of memory: ${peak} MB for ${rows} rows (a file of ${size} MB)`, peak < 300);
  }
});
