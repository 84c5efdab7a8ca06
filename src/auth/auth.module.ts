import { type DynamicModule, Module, type OnApplicationBootstrap, type OnModuleInit } from '@nestjs/common';
import { APP_GUARD, HttpAdapterHost } from '@nestjs/core';
import { JwtModule } from '@nestjs/jwt';
import sql from 'sql-template-tag';
import { Settings } from '../platform/config/settings.js';
import { Housekeeping } from '../platform/database/housekeeping.js';
import type { Entities } from '../platform/database/orm-options.js';
import { ContextAuthenticator } from '../platform/graphql/context.js';
import { WebClient } from '../platform/http/web-client/web-client.js';
import { featureMessages } from '../platform/i18n/messages.module.js';
import { Log } from '../platform/telemetry/log.js';
import { FieldGuards } from './access/field-guards.js';
import { GqlAuthGuard } from './access/gql-auth.guard.js';
import { DisabledAccount } from './administration/disabled-account.entity.js';
import { ApiKey } from './api-keys/api-key.entity.js';
import { KeyOperations } from './api-keys/key-operations.js';
import { AuditEvent } from './audit/audit-event.entity.js';
import { Challenge } from './challenges/challenge.entity.js';
import { ExportParts } from './data-export/export-parts.js';
import { KeyRotation } from './encryption/key-rotation.js';
import { SecretCipher } from './encryption/secret-cipher.js';
import { AccountToken } from './links/account-token.entity.js';
import { LinkTargets } from './links/link-targets.js';
import { AccountModule } from './mounting/account.module.js';
import type { AccountOptions } from './mounting/account-options.js';
import { Passkey } from './passkeys/passkey.entity.js';
import { BcryptPool } from './passwords/bcrypt-pool.js';
import { CommonPasswords } from './passwords/common-passwords.js';
import { PasswordHasher } from './passwords/password-hasher.js';
import { PasswordRules } from './passwords/password-rules.js';
import { RateLimitCounter } from './rate-limits/rate-limit-counter.entity.js';
import { RateLimiter } from './rate-limits/rate-limiter.js';
import { Authenticator } from './sessions/authenticator.js';
import { ImportedTokens } from './sessions/imported-tokens.js';
import { JwksRoute } from './sessions/jwks-route.js';
import { JwtStrategy } from './sessions/jwt.strategy.js';
import { LastUse } from './sessions/last-use.js';
import { Session } from './sessions/session.entity.js';
import { SessionTokens } from './sessions/session-tokens.js';
import { TokenKeys } from './sessions/token-keys.js';
import { SsoFlow } from './sso/flows/sso-flow.entity.js';
import { SsoIdentity } from './sso/identities/sso-identity.entity.js';
import { ScimUser } from './sso/scim/scim-user.entity.js';
import { SHARED_SSO_SERVICES } from './sso/sso.providers.js';
import { RecoveryCodes } from './totp/recovery-codes.js';
import { TotpFactor } from './totp/totp-factor.entity.js';

const PAGES = [
  '/account',
  '/account/security',
  '/sign-in',
  '/sign-in/return',
  '/sign-up',
  '/forgot-password',
  '/reset-password',
  '/confirm',
  '/unlock',
  '/accept-invitation',
  '/admin',
];

const SHARED = [
  Authenticator,
  { provide: ContextAuthenticator, useExisting: Authenticator },
  BcryptPool,
  ExportParts,
  KeyOperations,
  LastUse,
  LinkTargets,
  PasswordHasher,
  PasswordRules,
  RateLimiter,
  RecoveryCodes,
  SecretCipher,
  SessionTokens,
  ...SHARED_SSO_SERVICES,
];

@Module({ imports: [featureMessages(new URL('locales', import.meta.url))] })
export class AuthModule implements OnModuleInit, OnApplicationBootstrap {
  static readonly entities: Entities = [
    Session,
    AccountToken,
    AuditEvent,
    RateLimitCounter,
    Challenge,
    TotpFactor,
    Passkey,
    ApiKey,
    DisabledAccount,
    SsoIdentity,
    SsoFlow,
    ScimUser,
  ];

  constructor(
    housekeeping: Housekeeping,
    private readonly settings: Settings,
    private readonly http: HttpAdapterHost,
    private readonly log: Log,
    private readonly webClient: WebClient,
  ) {
    housekeeping.deleteFrom('sessions');
    housekeeping.deleteFrom('rate_limits');
    housekeeping.deleteFrom('challenges');
    housekeeping.deleteFrom('audit_events', sql`at < now() - ${settings.AUDIT_RETENTION} * interval '1 ms'`);
    // Kept for a while, so that a late click is told that its link has expired. A registration is kept until its
    // account is confirmed, because a resent link must know that it has rivals.
    housekeeping.deleteFrom(
      'account_tokens',
      sql`expires_at < now() - interval '7 days' and registration is null`,
    );
  }

  onModuleInit(): void {
    this.webClient.servePages(...PAGES);
  }

  onApplicationBootstrap(): void {
    const isServer = Boolean(this.http.httpAdapter);
    if (!isServer || !this.settings.isProduction || this.settings.AUTH_STRICT) return;
    this.log.warn(
      'AUTH_STRICT is off: a confirmation link needs no proof, and common passwords are accepted. ' +
        'Set it to true once your clients send `password` or a session when they confirm.',
    );
  }

  /** The guard, and what all kinds of account share. */
  static forRoot(): DynamicModule {
    return {
      module: AuthModule,
      global: true,
      imports: [JwtModule.register({})],
      providers: [
        ...SHARED,
        CommonPasswords,
        FieldGuards,
        JwksRoute,
        JwtStrategy,
        KeyRotation,
        ImportedTokens,
        TokenKeys,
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
