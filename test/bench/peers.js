// npm run bench: Airside against its peers. docs/performance.md has the method and the figures.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { chartOf } from './chart.js';
import { fillDatabase, installPeers, interleaved, signIn, startServers, STORM_CLIENTS } from './contest.js';
import { machine, median, target, withSpread } from './figures.js';
import { ask, load, memoryOf } from './load.js';
import { withTemporaryPostgres } from './temporary-postgres.js';
import { comparable, loginFor, queryFor, WORKLOADS } from './workloads.js';

const { values: flags } = parseArgs({
  options: {
    rounds: { type: 'string', default: '5' },
    seconds: { type: 'string', default: '3' },
    soak: { type: 'string', default: '300' },
    chart: { type: 'string' },
  },
});
const [ROUNDS, SECONDS, SOAK_SECONDS] = [flags.rounds, flags.seconds, flags.soak].map(Number);
const READ_TARGETS = { 'Stock Nest': 6, PostGraphile: 1.25 };

let errors = 0;

async function measure(server, workload, tokens, seconds) {
  const result = await load(server, queryFor(workload, server), tokens, seconds);
  errors += result.errors;
  return result;
}

async function assertSameData(servers, token) {
  for (const [workload, { rows }] of Object.entries(WORKLOADS)) {
    const [expected, ...others] = await Promise.all(
      servers.map((server) => ask(server, queryFor(workload, server), token)),
    );
    if (rows) assert.equal(Object.values(expected)[0].length, rows);
    for (const data of others) assert.deepEqual(comparable(data), comparable(expected));
  }
}

async function compare(servers, workload, tokens) {
  for (const server of servers) await measure(server, workload, tokens, SECONDS + 2);
  const results = await interleaved(servers, ROUNDS, (server) => measure(server, workload, tokens, SECONDS));
  const ratiosTo = (name) =>
    results[name].map(({ perSecond }, round) => results.Airside[round].perSecond / perSecond);
  const rates = Object.fromEntries(
    servers.map(({ name }) => [name, median(results[name].map(({ perSecond }) => perSecond))]),
  );

  console.log(`\n${workload}`);
  const rowOf = (name) => ({
    'requests/s': Math.round(rates[name]),
    'p99 ms': Number(median(results[name].map(({ p99 }) => p99)).toFixed(1)),
    'Airside’s ratio': withSpread(ratiosTo(name), 2),
  });
  console.table(Object.fromEntries(servers.map(({ name }) => [name, rowOf(name)])));
  for (const [name, ratio] of Object.entries(
    workload === 'postCreate' ? { 'Stock Nest': 1 } : READ_TARGETS,
  )) {
    target(`${workload} at ${ratio} times ${name}`, median(ratiosTo(name)) >= ratio);
  }
  return rates;
}

async function duringLoginStorm(server, tokens) {
  const startedAt = performance.now();
  let [isOver, logins] = [false, 0];
  // Other users for each server, because Airside replaces a hash at its first login.
  const firstUser = server.name === 'Airside' ? 100 : 200;
  const clients = Array.from({ length: STORM_CLIENTS }, async (_, n) => {
    for (; !isOver; logins++) await ask(server, loginFor(server, `user${firstUser + n}@example.com`));
  });
  const result = await measure(server, 'me', tokens, SECONDS * 2);
  isOver = true;
  await Promise.all(clients);
  return { ...result, logins: logins / ((performance.now() - startedAt) / 1000) };
}

async function storm(servers, tokens) {
  const results = await interleaved(servers, ROUNDS, (server) => duringLoginStorm(server, tokens));
  const spreadOf = (name, key) => withSpread(results[name].map((result) => result[key]));
  console.log(`\nme, while ${STORM_CLIENTS} clients log in`);
  const rowOf = (name) => ({
    'p99 ms': spreadOf(name, 'p99'),
    'requests/s': spreadOf(name, 'perSecond'),
    'logins/s': spreadOf(name, 'logins'),
  });
  console.table(Object.fromEntries(servers.map(({ name }) => [name, rowOf(name)])));
  const ratios = results.Airside.map(({ p99 }, round) => p99 / results['Stock Nest'][round].p99);
  target(`p99 under a tenth of stock Nest’s: ${withSpread(ratios, 3)}`, median(ratios) < 0.1);
}

async function soak(airside, tokens) {
  const [workloads, samples] = [Object.keys(WORKLOADS), []];
  for (let turn = 0; turn < SOAK_SECONDS / 5; turn++) {
    await measure(airside, workloads[turn % workloads.length], tokens, 5);
    samples.push(memoryOf(airside));
  }
  const size = Math.ceil(samples.length / 5);
  const fifths = [0, 1, 2, 3, 4].map((n) => median(samples.slice(n * size, (n + 1) * size)));
  console.log(`\nAirside over a ${SOAK_SECONDS} s soak, MB by fifth: ${fifths.map(Math.round).join(', ')}`);
  target('memory flat: the last fifth within 5% of the second', fifths[4] < fifths[1] * 1.05);
  target(`memory under 300 MB: at most ${Math.round(Math.max(...samples))}`, Math.max(...samples) < 300);
}

installPeers();
await withTemporaryPostgres(async ({ createDatabase }) => {
  const database = await createDatabase('bench');
  await fillDatabase(database);
  const servers = await startServers(database.environment);
  const tokens = await signIn(servers[0]);
  await assertSameData(servers, tokens[0]);

  const rates = {};
  for (const workload of Object.keys(WORKLOADS)) rates[workload] = await compare(servers, workload, tokens);
  const rowOf = (server) => ({
    'peak MB': Math.round(memoryOf(server, 'peak')),
    'start-up ms': Math.round(server.startUpMs),
  });
  console.table(Object.fromEntries(servers.map((server) => [server.name, rowOf(server)])));
  await storm(servers.slice(0, 2), tokens);
  if (SOAK_SECONDS > 0) await soak(servers[0], tokens);
  target(`no errors: ${errors}`, errors === 0);
  if (flags.chart) writeFileSync(flags.chart, chartOf(rates));
  console.log(machine());
});
