import { describe, expect, test } from 'vitest';
import { Database } from '#app/platform/database/database.js';
import { useApp } from '../support/app.js';
import { holdTable, statementsWaitingForLocks } from '../support/locks.js';

const SEARCH = 'search: { airportDeparture: BOS, airportArrival: LAX, airline: "Example Air" }';

// A locked table makes a read last for as long as the test needs.
describe.each([
  ['10', 2, 8],
  ['2', 1, 1],
])('with DATABASE_POOL_SIZE=%s', (DATABASE_POOL_SIZE, scans, reads) => {
  const app = useApp({
    DATABASE_POOL_SIZE,
    RATE_LIMIT: 'on',
    DATABASE_STATEMENT_TIMEOUT: '10m',
    REQUEST_TIMEOUT: '10m',
  });
  const running = () => statementsWaitingForLocks(app.environment.DATABASE_URL);
  const twelveTimes = (query) => Promise.all(Array.from({ length: 12 }, () => app.guest.send(query)));

  async function expectAccountsToWork() {
    const { email } = await app.signUp();
    expect(await (await app.logIn(email)).isSignedIn()).toBe(true);
    await app.guest.http.get('/health/ready').expect(200);
  }

  test.each([
    ['flights', `fareHistory(${SEARCH}) { currency }`],
    ['flights', `fareInsight(${SEARCH}) { days }`],
    ['flights', `fareCalendar(${SEARCH}, from: "2026-01-01", to: "2026-02-01") { low }`],
    ['flights', `flightsConnection(${SEARCH}) { nodes { id } }`],
    ['posts', 'postsConnection(search: "-word") { totalCount }'],
  ])('twelve scans of %s take turns, and signing in waits for none: %s', async (table, field) => {
    const release = await holdTable(app.environment.DATABASE_URL, table);
    const answers = twelveTimes(`{ ${field} }`);
    await expect.poll(running).toBe(scans);
    await expectAccountsToWork();
    expect(await running()).toBe(scans);
    await release();
    expect((await answers).map(({ body }) => body.errors)).toEqual(Array(12).fill(undefined));
  });

  test('signing in waits for no other read either', async () => {
    const release = await holdTable(app.environment.DATABASE_URL, 'posts');
    const answers = twelveTimes('{ posts { id } }');
    await expect.poll(running).toBe(reads);
    await expectAccountsToWork();
    expect(app.nest.get(Database).usage().read.busy).toBeGreaterThanOrEqual(reads);
    await release();
    await answers;
  });
});

describe('a long list', () => {
  const app = useApp();

  test('that aliases repeat counts at its real length', async () => {
    await app.sql(`insert into flights (fingerprint, recorded_at, departs_at, departs_on, airport_departure, airport_arrival, currency, total_price, airline)
      select n, timestamptz '2026-01-01Z' + n * interval '1 h', '2026-06-01Z', '2026-06-01', 'BOS', 'LAX', 'USD', n, 'Example Air'
      from generate_series(1, 2000) n`);
    const copies = (count) =>
      `{ fareHistory(${SEARCH}, interval: HOUR) { ${Array.from({ length: count }, (_, n) => `a${n}: points { low }`)} } }`;
    const points = Array.from({ length: 2000 }, (_, n) => ({ low: n + 1 }));
    expect((await app.guest.data(copies(2))).fareHistory).toEqual({ a0: points, a1: points });
    expect((await app.guest.error(copies(30))).reason).toBe('MAX_COST');
  });

  test('keeps its order and its errors’ paths, though it is completed a slice at a time', async () => {
    const viewer = await app.signUp();
    await app.sql(
      `insert into users (email, created_at, updated_at) select n || '@example.com', now(), now() from generate_series(2, 700) n`,
    );
    const ids = Array.from({ length: 700 }, (_, n) => String(n + 1));
    for (let run = 0; run < 5; run++) {
      const { body } = await viewer.send(
        '{ users(limit: 700) { id authenticationToken posts(limit: 1) { id } } }',
      );
      expect(body.data.users.map(({ id }) => id)).toEqual(ids);
      expect(
        body.errors
          .map(({ path }) => path[1] + 1)
          .sort((a, b) => a - b)
          .map(String),
      ).toEqual(ids.slice(1));
    }
  });
});
