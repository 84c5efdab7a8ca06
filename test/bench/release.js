// npm run bench:release: this checkout's reads against a release's, in one run. docs/performance.md has the method.
import { execFileSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { fillDatabase, installPeers, interleaved, NODE, signIn } from './contest.js';
import { machine, median, target, withSpread } from './figures.js';
import { load } from './load.js';
import { startServer } from './processes.js';
import { withTemporaryPostgres } from './temporary-postgres.js';
import { queryFor } from './workloads.js';

const { values: flags } = parseArgs({
  options: {
    commit: { type: 'string', default: '4736d0b' }, // 0.1.0
    rounds: { type: 'string', default: '41' },
    seconds: { type: 'string', default: '1' },
  },
});
const READS = ['me', 'posts', 'fares'];
const LEAST_RATIO = 0.9;
const WARM_UP_SECONDS = 5;

/** Resolves to the release's `airside` command, with the packages of its own lock file. */
function buildRelease(folder) {
  mkdirSync(folder);
  const archive = execFileSync('git', ['archive', flags.commit], { maxBuffer: Infinity });
  execFileSync('tar', ['-x'], { cwd: folder, input: archive });
  for (const args of [['scripts/launch.js', 'install'], ['scripts/build.js']])
    execFileSync(process.execPath, args, { cwd: folder, stdio: ['ignore', 2, 2] });
  return join(folder, 'dist/main.js');
}

// Each has its own database, since a release cannot start on one that a later release has migrated.
async function startContestant(createDatabase, name, script) {
  const program = { node: NODE, script };
  const database = await createDatabase(name, program);
  await fillDatabase(database, program);
  const server = await startServer({ ...database.environment, RATE_LIMIT: 'off' }, program);
  return { ...server, name, tokens: await signIn(server) };
}

async function rateOf(server, workload, seconds) {
  const { perSecond, errors } = await load(
    server,
    queryFor(workload, { name: 'Airside' }),
    server.tokens,
    seconds,
  );
  if (errors > 0) throw new Error(`${errors} requests for ${workload} failed on the ${server.name}.`);
  return perSecond;
}

installPeers();
await withTemporaryPostgres(async ({ folder, createDatabase }) => {
  const servers = [
    await startContestant(createDatabase, 'checkout'),
    await startContestant(createDatabase, 'release', buildRelease(join(folder, 'release'))),
  ];
  for (const workload of READS) {
    for (const server of servers) await rateOf(server, workload, WARM_UP_SECONDS);
    const measure = (server) => rateOf(server, workload, Number(flags.seconds));
    const { checkout, release } = await interleaved(servers, Number(flags.rounds), measure);
    const ratios = checkout.map((rate, round) => rate / release[round]);
    const rates = `${Math.round(median(checkout))} against ${Math.round(median(release))} a second`;
    target(
      `${workload} at ${withSpread(ratios, 2)} of the release’s rate: ${rates}`,
      median(ratios) >= LEAST_RATIO,
    );
  }
  console.log(machine());
});
