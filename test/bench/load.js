import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

export const CONNECTIONS = 16;

const headersFor = (token) => ({
  'content-type': 'application/json',
  ...(token && { authorization: `Bearer ${token}` }),
});

export async function ask({ url }, query, token) {
  const response = await fetch(`${url}/graphql`, {
    method: 'POST',
    headers: headersFor(token),
    body: JSON.stringify({ query }),
  });
  const { data, errors } = await response.json();
  if (errors) throw new Error(`${query}: ${JSON.stringify(errors)}`);
  return data;
}

/** Keeps the connections busy for some seconds, each with a session of its own. Any answer but data is an error. */
export async function load({ url }, query, tokens, seconds) {
  const autocannon = createRequire(new URL('peers/', import.meta.url))('autocannon');
  const latencies = [];
  let connection = 0;
  const run = autocannon({
    url: `${url}/graphql`,
    method: 'POST',
    body: JSON.stringify({ query }),
    connections: CONNECTIONS,
    duration: seconds,
    timeout: 60,
    setupClient: (client) => client.setHeaders(headersFor(tokens[connection++ % tokens.length])),
    verifyBody: (body) => body.startsWith('{"data":{') && !body.includes('"errors"'),
  });
  run.on('response', (_client, _status, _bytes, milliseconds) => latencies.push(milliseconds));
  const { duration, errors, non2xx, mismatches } = await run;
  const p99 = Float64Array.from(latencies).sort()[Math.floor(latencies.length * 0.99)];
  return { perSecond: latencies.length / duration, p99, errors: errors + non2xx + mismatches };
}

/** Resident megabytes, worker threads included: now, or at the peak. Linux only. */
export function memoryOf({ pid }, when = 'now') {
  const field = when === 'peak' ? 'VmHWM' : 'VmRSS';
  return (
    Number(new RegExp(`${field}:\\s+(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024
  );
}
