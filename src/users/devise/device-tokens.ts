import { z } from 'zod';
import { RowRejected } from '../../platform/files/rails/rails-row.js';

// The cost is bounded because each step doubles the time that one sign-in holds a thread.
export const BCRYPT_HASH = /^\$2[aby]\$(0[4-9]|1\d|20)\$[./A-Za-z\d]{53}$/;

export interface Device {
  client: string;
  /** Newest first. */
  hashes: string[];
  expiresAt: number;
}

const hash = z.string().regex(BCRYPT_HASH);
const usableEntry = z.object({
  token: hash,
  previous_token: hash.optional().catch(undefined),
  expiry: z.coerce.number(),
});
const HEADER_VALUE = /^[!-~]{1,200}$/;

/** The unexpired entries of a `tokens` column. `last_token` was good for five seconds only, so it is left behind. */
export function liveDevices(column: string | null): Device[] {
  const entries = decoded(column) ?? {};
  if (typeof entries !== 'object') throw new RowRejected('tokens is not the JSON that graphql_devise writes');
  return Object.entries(entries).flatMap(([client, given]) => {
    // An entry that the gem could not have used either is no reason to lose its user.
    const entry = usableEntry.safeParse(given).data;
    if (!entry || entry.expiry * 1000 <= Date.now() || !HEADER_VALUE.test(client)) return [];
    return {
      client,
      hashes: [entry.token, entry.previous_token ?? []].flat(),
      expiresAt: entry.expiry * 1000,
    };
  });
}

// A json column holds the gem's JSON as a JSON string, and an export to JSON wraps that once more.
function decoded(value: unknown): unknown {
  try {
    return typeof value === 'string' ? decoded(JSON.parse(value)) : value;
  } catch {
    return value;
  }
}
