import bcrypt from 'bcryptjs';
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { ask, CONNECTIONS } from './load.js';
import { runAirside, startServer } from './processes.js';
import { syntheticFares } from './synthetic-fares.js';
import { PASSWORD } from './workloads.js';

const at = (path) => fileURLToPath(new URL(path, import.meta.url));

export const NODE = at('peers/node_modules/node/bin/node');
export const STORM_CLIENTS = 8;

const SCRIPTS = {
  Airside: undefined,
  'Stock Nest': 'peers/dist/main.js',
  PostGraphile: 'peers/postgraphile.js',
  Mercurius: 'peers/mercurius.js',
};

export function installPeers() {
  const options = { cwd: at('peers'), stdio: ['ignore', 2, 2] };
  if (!existsSync(NODE)) execFileSync('npm', ['ci', '--prefer-offline', '--loglevel=error'], options);
  execFileSync(process.execPath, [at('../../node_modules/typescript/bin/tsc')], options);
}

/** A million fares, the demo's 336 snapshots, and 10,000 posts by 1,000 users with 5,000 sessions. All synthetic. */
export async function fillDatabase({ client, environment }, program) {
  await client.query(
    `insert into users (email, password_hash, first_name, last_name, created_at, updated_at)
     select 'user' || n || '@example.com', $1, 'First' || n, 'Last' || n, now(), now() from generate_series(1, 1000) n`,
    [bcrypt.hashSync(PASSWORD, 12)],
  );
  const columns = `airport_departure, airport_arrival, recorded_at, departs_on, departs_at, arrives_at, airline,
    flight_number, flight_class, stops, currency, total_price, base_fare`;
  await client.query(`
    insert into posts (user_id, title, content, created_at, updated_at)
      select n % 1000 + 1, 'Post ' || n, repeat('Synthetic text. ', 12), now(), now() from generate_series(1, 10000) n;
    insert into sessions (id, kind, account_id, client, uid, generation, created_at, issued_at, last_used_at, expires_at)
      select gen_random_uuid(), 'user', n % 1000 + 1, n, '', 0, now(), now(), now(), now() + interval '1 day'
      from generate_series(1, 5000) n;
    insert into flights (fingerprint, ${columns}) select row_number() over (), ${columns} from (${syntheticFares(1_000_000)}) fares`);
  await runAirside(['seed'], environment, program);
  await client.query('vacuum analyze');
  await client.query('checkpoint');
}

/** Every server, in production mode on Node 24. Airside has every protection on but the rate limit. */
export async function startServers(environment, only = Object.keys(SCRIPTS)) {
  const servers = [];
  for (const name of only) {
    const startedAt = performance.now();
    const server = await startServer(
      { ...environment, RATE_LIMIT: 'off' },
      { node: NODE, script: SCRIPTS[name] && at(SCRIPTS[name]) },
    );
    servers.push({ ...server, name, startUpMs: performance.now() - startedAt });
  }
  return servers;
}

/** One token for each connection, which every server accepts. */
export async function signIn(airside) {
  const tokens = [];
  for (let n = 1; n <= CONNECTIONS; n++) {
    const login = `mutation { signIn(email: "user${n}@example.com", password: "${PASSWORD}") { authenticationToken } }`;
    tokens.push((await ask(airside, login)).signIn.authenticationToken);
  }
  return tokens;
}

/** Each round measures every server, starting with a different one, so that the machine's moods fall on all alike. */
export async function interleaved(servers, rounds, run) {
  const results = Object.fromEntries(servers.map(({ name }) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const turn of servers.keys()) {
      const server = servers[(round + turn) % servers.length];
      results[server.name].push(await run(server));
    }
  }
  return results;
}
