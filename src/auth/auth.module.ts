import { type DynamicModule, Module } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { JwtModule } from '@nestjs/jwt';
import sql from 'sql-template-tag';
import { Settings } from '../config/settings.js';
import { Housekeeping } from '../database/housekeeping.js';
import { ContextAuthenticator } from '../graphql/context.js';
import { GqlAuthGuard } from './access/gql-auth.guard.js';
import { GuardOptions } from './access/guard-options.js';
import { LinkTargets } from './links/link-targets.js';
import { AccountModule } from './mounting/account.module.js';
import type { AccountOptions } from './mounting/account-options.js';
import { BcryptPool } from './passwords/bcrypt-pool.js';
import { PasswordHasher } from './passwords/password-hasher.js';
import { PasswordRules } from './passwords/password-rules.js';
import { RateLimiter } from './rate-limits/rate-limiter.js';
import { Authenticator } from './sessions/authenticator.js';
import { ImportedTokens } from './sessions/imported-tokens.js';
import { JwtStrategy } from './sessions/jwt.strategy.js';
import { SessionTokens } from './sessions/session-tokens.js';

const SHARED = [
  Authenticator,
  { provide: ContextAuthenticator, useExisting: Authenticator },
  BcryptPool,
  LinkTargets,
  PasswordHasher,
  PasswordRules,
  RateLimiter,
  SessionTokens,
];

@Module({})
export class AuthModule {
  constructor(housekeeping: Housekeeping, settings: Settings) {
    housekeeping.deleteFrom('sessions');
    housekeeping.deleteFrom('rate_limits');
    housekeeping.deleteFrom('audit_events', sql`at < now() - ${settings.AUDIT_RETENTION} * interval '1 ms'`);
    // Kept for a while, so that a late click is told that its link has expired.
    housekeeping.deleteFrom('account_tokens', sql`expires_at < now() - interval '7 days'`);
  }

  /** The guard, and what all kinds of account share. */
  static forRoot(guard: Partial<GuardOptions> = {}): DynamicModule {
    return {
      module: AuthModule,
      global: true,
      imports: [JwtModule.register({})],
      providers: [
        ...SHARED,
        JwtStrategy,
        ImportedTokens,
        { provide: GuardOptions, useValue: Object.assign(new GuardOptions(), guard) },
        { provide: APP_GUARD, useClass: GqlAuthGuard },
      ],
      exports: SHARED,
    };
  }

  /** Mounts a kind of account: its operations, and the services behind them. */
  static forAccount(options: AccountOptions): DynamicModule {
    return AccountModule.of(options);
  }
}
