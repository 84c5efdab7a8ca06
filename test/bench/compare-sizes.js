import assert from 'node:assert/strict';
import { machine, median, millisecondsOf, target, withSpread } from './figures.js';

const ROUNDS = 7;
const REQUESTS_PER_ROUND = 20;

export async function ask({ url }, field) {
  const body = JSON.stringify({ query: `{ answer: ${field} }` });
  const request = { method: 'POST', headers: { 'content-type': 'application/json' }, body };
  let text;
  const elapsed = await millisecondsOf(
    async () => (text = await (await fetch(`${url}/graphql`, request)).text()),
  );
  const { data, errors } = JSON.parse(text);
  assert.equal(errors, undefined);
  return { answer: data.answer, elapsed };
}

/** Each server's median. They take turns, so that a busy moment of the machine slows both. */
async function round(servers, { field, check }) {
  const times = servers.map(() => []);
  for (let request = 0; request < REQUESTS_PER_ROUND; request++) {
    for (const index of request % 2 ? [0, 1] : [1, 0]) {
      const { answer, elapsed } = await ask(servers[index], field);
      check(answer, index);
      times[index].push(elapsed);
    }
  }
  return times.map(median);
}

/** Times each `{ name, field, check }` on a server with little data, and on one with much. */
export async function compareSizes(servers, queries, maxRatio) {
  console.log(`${ROUNDS} rounds of ${REQUESTS_PER_ROUND} requests, on ${machine()}`);
  for (const query of queries) {
    await round(servers, query);
    const rounds = [];
    while (rounds.length < ROUNDS) rounds.push(await round(servers, query));
    const [small, large] = [0, 1].map((index) => withSpread(rounds.map((times) => times[index])));
    const ratios = rounds.map(([before, after]) => after / before);
    target(
      `${query.name} slows by less than ${maxRatio} times: ${withSpread(ratios, 2)}, from ${small} ms to ${large} ms`,
      median(ratios) < maxRatio,
    );
  }
}
