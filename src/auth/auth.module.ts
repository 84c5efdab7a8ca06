import { type DynamicModule, Module } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { JwtModule } from '@nestjs/jwt';
import { ContextAuthenticator } from '../graphql/context.js';
import { GqlAuthGuard } from './access/gql-auth.guard.js';
import { AccountModule } from './mounting/account.module.js';
import type { AccountOptions } from './mounting/mount.js';
import { BcryptPool } from './passwords/bcrypt-pool.js';
import { PasswordHasher } from './passwords/password-hasher.js';
import { PasswordRules } from './passwords/password-rules.js';
import { Authenticator } from './sessions/authenticator.js';
import { JwtStrategy } from './sessions/jwt.strategy.js';
import { SessionTokens } from './sessions/session-tokens.js';

const SHARED = [
  Authenticator,
  { provide: ContextAuthenticator, useExisting: Authenticator },
  BcryptPool,
  PasswordHasher,
  PasswordRules,
  SessionTokens,
];

@Module({})
export class AuthModule {
  /** The guard, and what all kinds of account share. */
  static forRoot(): DynamicModule {
    return {
      module: AuthModule,
      global: true,
      imports: [JwtModule.register({})],
      providers: [...SHARED, JwtStrategy, { provide: APP_GUARD, useClass: GqlAuthGuard }],
      exports: SHARED,
    };
  }

  /** Mounts a kind of account: its operations, and the services behind them. */
  static forAccount(options: AccountOptions): DynamicModule {
    return AccountModule.of(options);
  }
}
