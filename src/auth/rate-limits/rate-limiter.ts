import { Injectable } from '@nestjs/common';
import ipaddr from 'ipaddr.js';
import { createHmac } from 'node:crypto';
import sql from 'sql-template-tag';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { AppError } from '../../platform/errors/app-error.js';
import { normalizeEmail } from '../emails/email-address.js';
import type { Viewer } from '../viewer.js';
import type { Visit } from '../visit.js';

type Action = 'LOGIN' | 'REGISTER' | 'TOKEN' | 'MAIL';
type Limit = keyof Settings & `RATE_LIMIT_${string}`;

/** Fixed windows, counted in PostgreSQL so that servers share them. Services call it, so every spelling counts. */
@Injectable()
export class RateLimiter {
  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
  ) {}

  byAddress(action: Action, { ip }: Visit): Promise<void> {
    return this.count(`RATE_LIMIT_${action}_ADDRESS`, networkOf(ip));
  }

  /** By the email as given, account or no account, so that the limit reveals nothing. */
  byAccount(action: Exclude<Action, 'TOKEN'>, email: string): Promise<void> {
    return this.count(`RATE_LIMIT_${action}_ACCOUNT`, normalizeEmail(email));
  }

  async mail(email: string, visit: Visit): Promise<void> {
    await this.byAddress('MAIL', visit);
    await this.byAccount('MAIL', email);
  }

  /** For a signed-in caller's change that could be refused as taken. One that is not refused tells as much. */
  async taken(kind: string, accountId: number, { ip }: Visit): Promise<void> {
    await this.count('RATE_LIMIT_TAKEN_ADDRESS', networkOf(ip));
    await this.count('RATE_LIMIT_TAKEN_ACCOUNT', `${kind} ${accountId}`);
  }

  byCaller(action: 'SECURITY' | 'ADMIN', { kind, account }: Viewer): Promise<void> {
    return this.count(`RATE_LIMIT_${action}_ACCOUNT`, `${kind} ${account.id}`);
  }

  private async count(limit: Limit, subject: string): Promise<void> {
    if (this.settings.RATE_LIMIT === 'off') return;
    const { max, windowMs } = this.settings[limit];
    // A digest, because what people type as their email is sometimes their password.
    const key = createHmac('sha256', limit).update(subject).digest('base64url');
    const [counted] = await this.database.priorityRows<{ count: number; retryAfter: number }>(sql`
      insert into rate_limits as r values (${key}, 1, now() + ${windowMs} * interval '1 ms')
      on conflict (key) do update set
        count = case when r.expires_at > now() then r.count + 1 else 1 end,
        expires_at = case when r.expires_at > now() then r.expires_at else excluded.expires_at end
      returning count, ceil(extract(epoch from expires_at - now())) as "retryAfter"`);
    const { count, retryAfter } = counted!;
    if (count > max) throw rateLimited(retryAfter);
  }
}

export function rateLimited(retryAfter: number): AppError {
  return new AppError('RATE_LIMITED', 'RATE_LIMITED', { retryAfter, values: { retryAfter } });
}

/** One IPv6 subscriber has a whole /64 to choose addresses from. */
function networkOf(ip: string): string {
  if (!ipaddr.isValid(ip)) return ip;
  const address = ipaddr.process(ip);
  return address.toByteArray().slice(0, 8).join('.');
}
