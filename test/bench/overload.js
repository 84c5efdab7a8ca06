// What a stranger can ask for, eight times at once, while a signed-in user goes on asking for `me`.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { machine, millisecondsOf, target } from './figures.js';
import { startServer } from './processes.js';
import { withTemporaryPostgres } from './temporary-postgres.js';

const AT_ONCE = 8;
const ROUNDS = 3;
const STALL_MS = 4000;

/** Each author has 1,000 posts of 50,000 characters. The last kind takes two bytes a character in memory. */
const AUTHORS = { ASCII: 'x', CJK: '東', emoji: '😀', 'U+0001': '\u0001', mixed: `${'x'.repeat(99)}東` };
const idOf = (author) => Object.keys(AUTHORS).indexOf(author) + 1;

const FARE_FIELDS = `id airline flightNumber recordedAt departsAt arrivesAt airportDeparture airportArrival totalPrice
  price currency baseFare fees flightClass isNonstop stops distance distanceUnit duration layoverDuration
  totalTravelDuration baggagePolicy refundable ticketChangesAllowed canSelectSeat boarding firstBagFee additionalFeePerBag`;
const FARES = { query: `{ flights(airportDeparture: BOS, airportArrival: SFO) { ${FARE_FIELDS} } }` };

const aliases = (count, field) => `{ ${Array.from({ length: count }, (_, n) => `a${n}: ${field(n)}`)} }`;
const postsOf = (author, limit) => ({
  query: `{ posts(userId: ${idOf(author)}, limit: ${limit}) { content } }`,
});
const copiesOf = (author) => ({
  query: `query ($ids: [ID!]!) ${aliases(3, () => 'nodes(ids: $ids) { ... on Post { content } }')}`,
  variables: { ids: Array(1000).fill(`post_${idOf(author) * 1000}`) },
});
const forEachAuthor = (scenario) => Object.keys(AUTHORS).map(scenario);

/** `outcome` matches the start of every answer. */
const ANSWERED = /^\[?\{"data":\{/;
const REFUSED = /MAX_RESPONSE_BYTES|MAX_COST|BUSY/;
const SCENARIOS = [
  ...forEachAuthor((author) => ({
    name: `3,000 copies of a post, ${author}`,
    body: copiesOf(author),
    outcome: REFUSED,
  })),
  ...forEachAuthor((author) => ({
    name: `1,000 posts, ${author}`,
    body: postsOf(author, 1000),
    outcome: REFUSED,
  })),
  ...forEachAuthor((author) => ({
    name: `100 posts, ${author}`,
    body: postsOf(author, 100),
    outcome: ANSWERED,
  })),
  ...forEachAuthor((author) => ({
    name: `100 posts unread, ${author}`,
    body: postsOf(author, 100),
    stalls: true,
  })),
  {
    name: '30 aliases of User.posts',
    body: { query: aliases(30, (n) => `user(id: 1) { posts(limit: ${1000 - n}) { id } }`) },
    outcome: ANSWERED,
  },
  {
    name: '30 aliases of 10,000 points',
    body: {
      query: `{ fareHistory(search: { airportDeparture: BOS, airportArrival: SFO }, interval: HOUR)
        ${aliases(30, () => 'points { at low median high count }')} }`,
    },
    outcome: REFUSED,
  },
  {
    name: '30 aliases of 1,000 nodes',
    body: {
      query: `query ($ids: [ID!]!) ${aliases(30, () => 'nodes(ids: $ids) { id }')}`,
      variables: { ids: Array.from({ length: 1000 }, (_, n) => `post_${n + 1}`) },
    },
    outcome: ANSWERED,
  },
  { name: '10,000 fares, every field', body: FARES, outcome: ANSWERED },
  { name: 'A batch of ten of those', body: Array(10).fill(FARES), outcome: ANSWERED, rounds: 1 },
  {
    name: '12 histories of 600,000 fares',
    body: {
      query: '{ fareHistory(search: { airportDeparture: BOS, airportArrival: LAX }) { points { median } } }',
    },
    outcome: ANSWERED,
    atOnce: 12,
  },
];

async function fill(client) {
  // Nothing here searches, and indexing these posts would take minutes.
  await client.query('alter table posts drop search_vector');
  for (const [author, text] of Object.entries(AUTHORS)) {
    const id = idOf(author);
    await client.query(
      `insert into users (email, created_at, updated_at) values ('${id}@example.com', now(), now())`,
    );
    await client.query(
      `insert into posts (user_id, title, content, created_at, updated_at)
       select $1, 'Long', repeat($2, 50000 / length($2)), now(), now() from generate_series(1, 1000)`,
      [id, text],
    );
  }
  await client.query(`
    insert into flights (fingerprint, recorded_at, departs_at, arrives_at, departs_on, airport_departure,
      airport_arrival, currency, total_price, base_fare, fees, airline, flight_number, flight_class, stops, duration)
    select n, timestamptz '2026-01-01Z' + n * (case when n <= 10000 then interval '1 h' else interval '10 s' end), '2026-06-01Z', '2026-06-02Z', '2026-06-01', 'BOS',
      case when n <= 10000 then 'SFO' else 'LAX' end, 'USD', 100.5 + n * 7 % 300, 70.5, 30, 'Example Air', 'XX100',
      'ECONOMY', 0, 330
    from generate_series(1, 610000) n`);
  await client.query('vacuum analyze');
}

async function post({ url }, body, headers = {}) {
  const options = { method: 'POST', headers: { 'content-type': 'application/json', ...headers } };
  const [response] = await once(request(`${url}/graphql`, options).end(JSON.stringify(body)), 'response');
  return response;
}

async function startOf(response) {
  let start;
  for await (const chunk of response) start ??= chunk.toString('utf8', 0, 1000);
  return start;
}

async function ask(server, { body, outcome, stalls }) {
  const response = await post(server, body);
  if (!stalls) return assert.match(await startOf(response), outcome);
  await sleep(STALL_MS);
  response.destroy();
}

async function signIn(server) {
  const query = 'mutation { userLogin(email: "me@example.com", password: "a long password") { __typename } }';
  const response = (await post(server, { query })).resume();
  return { authorization: response.headers.authorization };
}

async function measure(server, scenario) {
  const { atOnce = AT_ONCE, rounds = ROUNDS } = scenario;
  const headers = await signIn(server);
  let isOver = false;
  async function load() {
    for (let round = 0; round < rounds; round++)
      await Promise.all(Array.from({ length: atOnce }, () => ask(server, scenario)));
  }
  async function slowestMe() {
    const me = async () =>
      assert.match(await startOf(await post(server, { query: '{ me { id } }' }, headers)), ANSWERED);
    let slowest = 0;
    while (!isOver) {
      slowest = Math.max(slowest, await millisecondsOf(me));
      await sleep(20);
    }
    return slowest;
  }
  const [slowest] = await Promise.all([slowestMe(), load().finally(() => (isOver = true))]);
  const peakKilobytes = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${server.pid}/status`, 'utf8'))[1];
  return { slowest: Math.round(slowest), megabytes: Math.round(peakKilobytes / 1024) };
}

await withTemporaryPostgres(async ({ createDatabase }) => {
  const { client, environment } = await createDatabase('overload');
  console.log(machine());
  await fill(client);
  const settings = {
    ...environment,
    NODE_OPTIONS: '--max-old-space-size=512',
    BCRYPT_COST: '4',
    RATE_LIMIT: 'off',
  };
  const register = `mutation { userRegister(email: "me@example.com", password: "a long password",
    passwordConfirmation: "a long password") { __typename } }`;

  const results = [];
  for (const scenario of SCENARIOS.filter(({ name }) => name.includes(process.argv[2] ?? ''))) {
    const server = await startServer(settings);
    if (results.length === 0) await startOf(await post(server, { query: register }));
    const { slowest, megabytes } = await measure(server, scenario);
    await server.stop();
    results.push({ slowest, megabytes });
    console.log(`${scenario.name.padEnd(36)} ${megabytes} MB, slowest me ${slowest} ms`);
  }
  target(
    'Under 600 MB',
    results.every(({ megabytes }) => megabytes < 600),
  );
  target(
    '`me` within 500 ms',
    results.every(({ slowest }) => slowest < 500),
  );
});
