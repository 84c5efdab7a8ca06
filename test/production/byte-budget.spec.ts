import fc from 'fast-check';
import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { inspect } from 'node:util';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { CHUNK_LENGTH, jsonChunks, leastJsonLength } from '#app/platform/graphql/answers/json-chunks.js';
import { ServerMemory } from '#app/platform/graphql/limits/server-memory.js';
import { Selection } from '#app/platform/graphql/selection.js';
import { startApp, useApp } from '../support/app.js';
import { holdTable, statementsWaitingForLocks } from '../support/locks.js';
import { CREATE_POST } from '../support/operations.js';

const MEBIBYTE = 2 ** 20;
const TOO_LARGE = { code: 'BAD_USER_INPUT', reason: 'MAX_RESPONSE_BYTES' };

const aliases = (count, field) => `{ ${Array.from({ length: count }, (_, n) => `a${n}: ${field(n)}`)} }`;
const COPIES = `query ($ids: [ID!]!) { nodes(ids: $ids) { ... on Post { content } } }`;
const heldBy = (app) => app.nest.get(ServerMemory).held;

/** A new user with posts of 50,000 characters, and the posts' ids. */
async function authorOf(app, count, character) {
  const user = await app.signUp();
  const rows = await app.sql(
    `insert into posts (user_id, title, content, created_at, updated_at)
     select $1, 'Long', repeat($2, 50000), now(), now() from generate_series(1, $3::int) returning id`,
    [user.id, character, count],
  );
  return Object.assign(user, { postIds: rows.map(({ id }) => `post_${id}`) });
}

/** Resolves once the answer has begun, and reads none of it. */
async function unreadAnswer(app, body) {
  const options = { method: 'POST', agent: false, headers: { 'content-type': 'application/json' } };
  const [response] = await once(
    request(`${app.guest.url}/graphql`, options).end(JSON.stringify(body)),
    'response',
  );
  onTestFinished(() => void response.destroy());
  return response;
}

describe('the default budget', () => {
  const app = useApp();

  test.each(['😀', '\u0001'])('lets 100 of the longest posts through, in %j', async (character) => {
    const { id } = await authorOf(app, 100, character);
    const { body, headers } = await app.guest.send(
      `{ posts(userId: ${id}) { id title content user { id } } }`,
    );
    expect(body.data.posts.filter(({ content }) => content === character.repeat(50_000))).toHaveLength(100);
    expect(Number(headers['content-length'])).toBeGreaterThan(20_000_000);
  });

  test('lets 10,000 fares through with every field, interpreted and compiled', async () => {
    await app.sql(`
      insert into flights (fingerprint, recorded_at, departs_at, departs_on, airport_departure, airport_arrival, currency, total_price, airline)
      select n, timestamptz '2026-01-01Z' + n * interval '1 s', '2026-06-01Z', '2026-06-01', 'BOS', 'LAX', 'USD', n, 'Example Air'
      from generate_series(1, 10000) n`);
    const { __type } = await app.guest.data('{ __type(name: "Flight") { fields { name } } }');
    const query = `{ flights(airportDeparture: BOS, airportArrival: LAX) { ${__type.fields.map(({ name }) => name)} } }`;
    const prices = Array.from({ length: 10_000 }, (_, n) => n + 1);
    for (let run = 0; run < 5; run++)
      expect((await app.guest.data(query)).flights.map(({ price }) => price)).toEqual(prices);
  });

  test.each(['x', '東', '\u0001'])('refuses 3,000 copies of one post, in %j', async (character) => {
    const { postIds } = await authorOf(app, 1, character);
    const query = `query ($ids: [ID!]!) ${aliases(3, () => 'nodes(ids: $ids) { ... on Post { content } }')}`;
    expect(await app.guest.error(query, { ids: Array(1000).fill(postIds[0]) })).toMatchObject(TOO_LARGE);
  });
});

describe('a budget of one mebibyte', () => {
  const app = useApp({ MAX_RESPONSE_BYTES: String(MEBIBYTE) });
  let author;
  beforeAll(async () => void (author = await authorOf(app, 200, 'x')));

  test('stops a read where it runs out, and the connections go on working', async () => {
    const held = [];
    const memory = app.nest.get(ServerMemory);
    const spy = vi.spyOn(memory, 'isFull', 'get').mockImplementation(() => void held.push(memory.held));
    onTestFinished(() => spy.mockRestore());
    for (let run = 0; run < 12; run++)
      expect(await app.guest.error('{ posts(limit: 200) { content } }')).toMatchObject(TOO_LARGE);
    expect(Math.max(...held)).toBeGreaterThan(MEBIBYTE);
    expect(Math.max(...held)).toBeLessThan(1.5 * MEBIBYTE);
    expect((await app.guest.data('{ posts(limit: 20) { content } }')).posts).toHaveLength(20);
  });

  test('counts the bytes that are sent, not the characters', async () => {
    for (const [character, fitting] of [
      ['東', 6],
      ['\u0001', 3],
      ['"', 10],
    ]) {
      const [id] = (await authorOf(app, 1, character)).postIds;
      expect((await app.guest.data(COPIES, { ids: Array(fitting).fill(id) })).nodes).toHaveLength(fitting);
      expect(await app.guest.error(COPIES, { ids: Array(fitting + 1).fill(id) })).toMatchObject(TOO_LARGE);
    }
  });

  test('counts what errors repeat', async () => {
    const query = `mutation ($id: ID!) ${aliases(30, () => 'postDelete(input: { id: $id }) { deletedId }')}`;
    const { text } = await author.send(query, { id: '9'.repeat(500_000) });
    expect(text.length).toBeLessThan(MEBIBYTE);
  });

  test('is not spent on content that no field asks for', async () => {
    const { id, postIds } = author;
    for (const [query, variables] of [
      [aliases(30, (n) => `user(id: ${id}) { posts(limit: ${1000 - n}) { id title } }`)],
      [aliases(30, (n) => `post(id: "${postIds[n]}") { title }`)],
      ['query ($ids: [ID!]!) { nodes(ids: $ids) { ... on Post { title user { id } } } }', { ids: postIds }],
      [`{ user(id: ${id}) { first: posts(limit: 1) { content } posts(limit: 200) { id } } }`],
      ['query ($all: Boolean!) { posts(limit: 200) { id content @include(if: $all) } }', { all: false }],
      ['{ postsConnection(first: 200) { nodes { id ... @skip(if: true) { content } } } }'],
    ]) {
      expect((await app.guest.send(query, variables)).body.errors).toBeUndefined();
    }
  });

  test('follows a directive from one run to the next', async () => {
    const query = 'query ($all: Boolean!) { posts(limit: 1) { title content @include(if: $all) } }';
    for (let run = 0; run < 8; run++) await app.guest.data(query, { all: false });
    expect((await app.guest.data(query, { all: true })).posts[0].content).toHaveLength(50_000);
  });

  test('is shared by a batch, whose earlier answers stand', async () => {
    const reasonsOf = async (operation) => {
      const { body } = await app.guest.http.post('/graphql').send(Array(3).fill(operation));
      return body.map(({ errors }) => errors?.[0].extensions.reason);
    };
    const refusedLast = [undefined, undefined, 'MAX_RESPONSE_BYTES'];
    expect(await reasonsOf({ query: '{ posts(limit: 8) { content } }' })).toEqual(refusedLast);
    expect(await reasonsOf({ query: COPIES, variables: { ids: Array(8).fill(author.postIds[0]) } })).toEqual(
      refusedLast,
    );
  });

  test('runs nothing more of a batch once a read is refused', async () => {
    const batch = [
      { query: '{ posts(limit: 200) { content } }' },
      { query: CREATE_POST, variables: { input: { title: 'Never', content: 'C' } } },
    ];
    const { body } = await author.http.post('/graphql').set(author.headers).send(batch);
    expect(body.map(({ errors }) => errors[0].extensions.reason)).toEqual(
      Array(2).fill('MAX_RESPONSE_BYTES'),
    );
    expect(await app.sql(`select from posts where title = 'Never'`)).toEqual([]);
  });

  test("counts a body as it is once parsed against the server's memory", async () => {
    const post = (objects) =>
      app.guest.http
        .post('/graphql')
        .send({ query: '{ __typename }', extensions: { padding: Array(objects).fill({}) } });
    await post(100_000).expect(200);
    const { status, body } = await post(200_000);
    expect([status, body.errors[0].extensions.reason]).toEqual([503, 'BUSY']);
    await expect.poll(() => heldBy(app)).toBe(0);
  });

  test('is given back, however a request ends', async () => {
    const query =
      '{ bad: posts(limit: -1) { id } good: posts(limit: 15) { content } users { posts(limit: 2) { content } } }';
    await app.guest.error(query);
    (await unreadAnswer(app, { query: '{ posts(limit: 15) { content } }' })).destroy();

    const release = await holdTable(app.environment.DATABASE_URL, 'posts');
    const abandoned = app.guest.send('{ posts(limit: 15) { content } }');
    abandoned.catch(() => undefined);
    await expect.poll(() => statementsWaitingForLocks(app.environment.DATABASE_URL)).toBeGreaterThan(0);
    abandoned.abort();
    await release();
    await app.guest.data('{ posts(limit: 15) { content } }');
    await expect.poll(() => heldBy(app)).toBe(0);
  });
});

// The answers here are far larger than what the kernel buffers for a socket.
describe('a reader that stalls', () => {
  async function appWithLargeAnswer(settings) {
    const app = await startApp(settings);
    const [id] = (await authorOf(app, 1, 'x')).postIds;
    return { app, body: { query: COPIES, variables: { ids: Array(320).fill(id) } } };
  }

  test('is dropped after REQUEST_TIMEOUT', async () => {
    const { app, body } = await appWithLargeAnswer({ REQUEST_TIMEOUT: '4s' });
    const response = await unreadAnswer(app, body);
    expect(heldBy(app)).toBeGreaterThan(16_000_000);
    await expect.poll(() => heldBy(app)).toBe(0);
    await expect(text(response)).rejects.toThrow('aborted');
  });

  test('is dropped early when others need the memory, and small requests pass meanwhile', async () => {
    const { app, body } = await appWithLargeAnswer({ REQUEST_TIMEOUT: '1h', MAX_RESPONSE_BYTES: '16100000' });
    const memory = app.nest.get(ServerMemory);
    await unreadAnswer(app, body);
    // As if other requests held the rest.
    const others = 8 * 16_100_000;
    memory.held += others;
    expect(await app.guest.error(body.query, body.variables)).toMatchObject({
      reason: 'BUSY',
      retryAfter: 1,
    });
    expect((await app.guest.data('{ posts { content } }')).posts).toHaveLength(1);
    await expect.poll(() => memory.held).toBe(others);
  });

  test('holds one answer, however many requests it has pipelined', async () => {
    const { app, body } = await appWithLargeAnswer({ REQUEST_TIMEOUT: '1h' });
    const json = JSON.stringify(body);
    const head = `POST /graphql HTTP/1.1\r\nhost: localhost\r\ncontent-type: application/json\r\ncontent-length: ${json.length}`;
    const socket = connect(Number(new URL(app.guest.url).port), '127.0.0.1');
    onTestFinished(() => void socket.destroy());
    socket.write(`${head}\r\n\r\n${json}`.repeat(3) + `${head}\r\nconnection: close\r\n\r\n${json}`);
    await once(socket, 'readable');
    // Large answers are written in order, so any of the others would be held by now.
    await app.guest.data(body.query, body.variables);
    await expect.poll(() => heldBy(app)).toBeLessThan(17_000_000);
    expect((await text(socket)).match(/HTTP\/1.1 200 OK/g)).toHaveLength(4);
  });

  test('is dropped when it pipelines without end', async () => {
    const app = await startApp();
    await holdTable(app.environment.DATABASE_URL, 'posts');
    const socket = connect(Number(new URL(app.guest.url).port), '127.0.0.1').on('error', () => undefined);
    socket.write('GET /graphql?query={posts{id}} HTTP/1.1\r\nhost: localhost\r\n\r\n'.repeat(200));
    await new Promise((resolve) => socket.resume().on('close', resolve));
    expect(socket.bytesRead).toBe(0);
  });
});

test('a selection, which a compiled query keeps, holds no variable but conditions', () => {
  const variableValues = { all: true, search: 'a long text' };
  const kept = inspect(
    Selection.of({ fieldNodes: [], fragments: {}, variableValues, schema: { extensions: {} } }),
    { depth: null },
  );
  expect(kept).toContain('all: true');
  expect(kept).not.toContain('a long text');
});

test('an answer in chunks is what JSON.stringify gives, and no shorter than estimated', () => {
  const leaf = fc.oneof(
    fc.jsonValue({ maxDepth: 1 }),
    fc.constantFrom(undefined, new Date(0), NaN, () => 1),
    fc.string({ unit: 'binary', minLength: 1, maxLength: 3 }).map((unit) => unit.repeat(CHUNK_LENGTH / 2)),
  );
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 3 },
      leaf,
      fc.array(tie('tree'), { maxLength: 4 }),
      fc.dictionary(fc.string(), tie('tree'), { maxKeys: 4 }),
    ),
  }));
  fc.assert(
    fc.property(tree, (data) => {
      const json = JSON.stringify({ data });
      expect(Buffer.concat([...jsonChunks({ data })]).equals(Buffer.from(json))).toBe(true);
      expect(leastJsonLength({ data }, Infinity)).toBeLessThanOrEqual(json.length);
    }),
    { seed: 1, numRuns: 300 },
  );
});
