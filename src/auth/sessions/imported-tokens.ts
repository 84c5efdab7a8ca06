import { Injectable } from '@nestjs/common';
import { setTimeout as sleep } from 'node:timers/promises';
import sql from 'sql-template-tag';
import { Database } from '../../platform/database/database.js';
import { tryAgainShortly } from '../../platform/errors/app-error.js';
import { tokenDigest } from '../links/account-token.entity.js';
import { BcryptPool } from '../passwords/bcrypt-pool.js';
import type { Proof } from './proof.js';
import { normalizeUid, type RequestCredentials } from './request-credentials.js';

const DEVISE_TOKEN = /^[\w-]{22}$/;
const REST_AFTER_WRONG_GUESS_MS = 1000;
const MAX_GUESSES_WAITING = 3;

interface ImportedSession {
  sid: string;
  kind: string;
  /** Newest first: bcrypt hashes from graphql_devise, or the digests of those that have matched. */
  tokens: string[];
}

/** One session's checks, which run one after another. */
interface Lane {
  free: Promise<unknown>;
  checks: Map<string, Promise<boolean>>;
}

/** Device tokens from graphql_devise. Each counts as its session's generation 0, and costs a bcrypt only once. */
@Injectable()
export class ImportedTokens {
  private readonly lanes = new Map<string, Lane>();

  constructor(
    private readonly database: Database,
    private readonly bcrypt: BcryptPool,
  ) {}

  async proofOf({ token, uid, client = 'default' }: RequestCredentials): Promise<Proof | null> {
    if (!uid || !DEVISE_TOKEN.test(token)) return null;
    const digest = tokenDigest(token);
    const [session] = await this.database.priorityRows<ImportedSession>(sql`
      select id as sid, kind, imported_tokens as tokens from sessions
      where client = ${client} and imported_tokens is not null and expires_at > now()
        and (uid in (${uid}, ${normalizeUid(uid)}) or ${digest} = any(imported_tokens))`);
    if (!session) return null;
    const matches = session.tokens.includes(digest) || (await this.checkInTurn(session, token));
    return matches ? { sid: session.sid, kind: session.kind, gen: 0 } : null;
  }

  // Parallel requests with one token share a check, and wrong guesses at a session get one check a second.
  private checkInTurn(session: ImportedSession, token: string): Promise<boolean> | boolean {
    if (!session.tokens.some(isBcrypt)) return false;
    const lane = this.lanes.get(session.sid) ?? {
      free: Promise.resolve(),
      checks: new Map<string, Promise<boolean>>(),
    };
    this.lanes.set(session.sid, lane);
    if (lane.checks.has(token)) return lane.checks.get(token)!;
    if (lane.checks.size >= MAX_GUESSES_WAITING) throw tryAgainShortly('BUSY');

    const check = lane.free.then(() => this.check(session, token));
    lane.checks.set(token, check);
    lane.free = restAfter(check).then(() => {
      lane.checks.delete(token);
      if (lane.checks.size === 0) this.lanes.delete(session.sid);
    });
    return check;
  }

  private async check({ sid, tokens }: ImportedSession, token: string): Promise<boolean> {
    for (const [index, hashed] of tokens.entries()) {
      if (!isBcrypt(hashed) || !(await this.bcrypt.compare(token, hashed))) continue;
      // A client that has a token has no use for older ones.
      const kept = sql`imported_tokens[1:${index}::int] || ${tokenDigest(token)}::text`;
      await this.database.priorityRows(sql`update sessions set imported_tokens = ${kept} where id = ${sid}`);
      return true;
    }
    return false;
  }
}

function isBcrypt(stored: string): boolean {
  return stored.startsWith('$');
}

async function restAfter(check: Promise<boolean>): Promise<void> {
  const matched = await check.catch(() => false);
  if (!matched) await sleep(REST_AFTER_WRONG_GUESS_MS, undefined, { ref: false });
}
