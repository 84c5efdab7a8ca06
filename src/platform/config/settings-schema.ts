import { z } from 'zod';
import { rsaPrivateKey, rsaPublicKeys } from './rsa-keys.js';
import {
  domain,
  duration,
  flag,
  folder,
  linkTarget,
  listOf,
  oneOf,
  pattern,
  proxies,
  rate,
  url,
  wholeNumber,
} from './setting-types.js';

const secret = z.string().min(32, { error: 'must be at least 32 characters long' });
const EMAIL = String.raw`^[^@\s]+@([a-z\d-]+\.)+[a-z][a-z\d-]+$`;
const origin = url('http', 'https').transform((text) => new URL(text).origin);

/** Every setting. `.env.example` explains each one; durations are milliseconds once parsed. */
export const settingsSchema = z.object({
  NODE_ENV: oneOf('development', 'test', 'production').default('development'),
  PORT: wholeNumber(0, 65_535).default(3000),
  HOST: z.string().default('127.0.0.1'),
  PUBLIC_URL: url('http', 'https')
    .transform((text) => text.replace(/\/+$/, ''))
    .optional(),
  TRUST_PROXY: proxies.default(0),
  CORS_ORIGINS: listOf(origin).default([]),
  INTROSPECTION: oneOf('public', 'authenticated', 'off').optional(),
  WEB_CLIENT: oneOf('on', 'off').default('on'),
  PUBLIC_EMAILS: flag.default(false),
  ERROR_CODES: oneOf('apollo', 'devise').default('apollo'),
  LOCALES_DIR: folder.optional(),
  LOG_LEVEL: oneOf('debug', 'info', 'warn', 'error', 'silent').default('info'),

  DATA_DIR: z.string().default('.data'),
  DATABASE_URL: url('postgres', 'postgresql').optional(),
  DATABASE_REPLICA_URLS: listOf(url('postgres', 'postgresql')).default([]),
  DATABASE_POOL_SIZE: wholeNumber(2, 500).default(10),
  DATABASE_STATEMENT_TIMEOUT: duration('timer').prefault('10s'),

  JWT_SECRET: secret.optional(),
  JWT_PREVIOUS_SECRET: secret.optional(),
  JWT_PRIVATE_KEY: rsaPrivateKey.optional(),
  JWT_ACCEPTED_KEYS: rsaPublicKeys.default([]),
  ENCRYPTION_KEY: secret.optional(),
  ENCRYPTION_PREVIOUS_KEY: secret.optional(),
  BCRYPT_COST: wholeNumber(4, 20).default(12),
  BCRYPT_QUEUE: wholeNumber(1, 10_000).default(64),
  DEVISE_PEPPER: z.string().optional(),
  DEVISE_OTP_SECRET_ENCRYPTION_KEY: z.string().optional(),
  ACTIVE_RECORD_ENCRYPTION_PRIMARY_KEY: listOf(z.string()).default([]),
  ACTIVE_RECORD_ENCRYPTION_DETERMINISTIC_KEY: listOf(z.string()).default([]),
  ACTIVE_RECORD_ENCRYPTION_KEY_DERIVATION_SALT: z.string().optional(),
  AUTH_STRICT: flag.default(false),
  AUTH_PASSWORD_MIN_LENGTH: wholeNumber(1, 1024).default(8),
  AUTH_PASSWORD_MAX_LENGTH: wholeNumber(1, 1024).default(128),
  AUTH_EMAIL_PATTERN: pattern.prefault(EMAIL),
  AUTH_CONFIRMATION: oneOf('optional', 'required', 'off').default('optional'),
  AUTH_CONFIRM_WITHIN: duration().prefault('3d'),
  AUTH_RESET_WITHIN: duration().prefault('6h'),
  AUTH_INVITE_WITHIN: duration().prefault('7d'),
  AUTH_MAX_ATTEMPTS: wholeNumber(1, 1_000_000).default(20),
  AUTH_UNLOCK_IN: duration().prefault('1h'),

  AUTH_SECOND_FACTOR: oneOf('optional', 'admins', 'everyone').default('optional'),
  AUTH_RECENT_PROOF: duration().prefault('10m'),
  AUTH_SERVICE_NAME: z
    .string()
    .trim()
    .regex(/^[^:]{1,64}$/, { error: 'must be at most 64 characters long, without a colon' })
    .default('Airside'),
  AUTH_PASSKEY_DOMAIN: domain.optional(),

  SSO_FILE: z.string().optional(),
  SSO_TIMEOUT: duration('timer').prefault('5s'),

  AUTH_TOKEN_LIFESPAN: duration().prefault('2w'),
  AUTH_SESSION_MAX_AGE: duration().prefault('90d'),
  AUTH_MAX_DEVICES: wholeNumber(1, 1000).default(10),
  AUTH_ROTATE_TOKENS: flag.default(false),
  AUTH_BATCH_BUFFER: duration().prefault('5s'),

  SMTP_URL: url('smtp', 'smtps').optional(),
  MAIL_FROM: z
    .string()
    .regex(/^([^@\s]+@[^@\s]+|[^\r\n]*<[^@\s]+@[^@\s]+>)$/, {
      error: 'must be an address, or Name <address>',
    })
    .default('Airside <airside@localhost>'),
  MAIL_TEMPLATES_DIR: folder.optional(),
  REDIRECT_ALLOWLIST: listOf(linkTarget).default([]),
  AUTH_CONFIRM_URL: linkTarget.optional(),
  AUTH_INVITE_URL: linkTarget.optional(),
  AUTH_RESET_URL: linkTarget.optional(),
  AUTH_UNLOCK_URL: linkTarget.optional(),

  FARE_ALERTS_PER_USER: wholeNumber(1, 1000).default(20),

  MAX_BODY_BYTES: wholeNumber(1024, 2 ** 28).default(1_048_576),
  MAX_TOKENS: wholeNumber(100, 1_000_000).default(10_000),
  MAX_DEPTH: wholeNumber(1, 100).default(12),
  MAX_FIELDS: wholeNumber(400, 100_000).default(2000),
  MAX_ALIASES: wholeNumber(0, 10_000).default(30),
  MAX_BATCH: wholeNumber(1, 1000).default(10),
  MAX_COST: wholeNumber(100, 1e9).default(400_000),
  MAX_RESPONSE_BYTES: wholeNumber(2 ** 20, 2 ** 30).default(33_554_432),
  REQUEST_TIMEOUT: duration('timer').prefault('30s'),

  RATE_LIMIT: oneOf('on', 'off').default('on'),
  RATE_LIMIT_LOGIN_ADDRESS: rate.prefault('60/1m'),
  RATE_LIMIT_LOGIN_ACCOUNT: rate.prefault('30/5m'),
  RATE_LIMIT_REGISTER_ADDRESS: rate.prefault('30/10m'),
  RATE_LIMIT_REGISTER_ACCOUNT: rate.prefault('20/1h'),
  RATE_LIMIT_TOKEN_ADDRESS: rate.prefault('30/10m'),
  RATE_LIMIT_MAIL_ADDRESS: rate.prefault('30/10m'),
  RATE_LIMIT_MAIL_ACCOUNT: rate.prefault('5/15m'),
  RATE_LIMIT_TAKEN_ADDRESS: rate.prefault('30/10m'),
  RATE_LIMIT_TAKEN_ACCOUNT: rate.prefault('20/1h'),
  RATE_LIMIT_SECURITY_ACCOUNT: rate.prefault('60/1h'),
  RATE_LIMIT_ADMIN_ACCOUNT: rate.prefault('300/10m'),

  APOLLO_KEY: z.string().trim().optional(),
  APOLLO_GRAPH_REF: z.string().optional(),
  APOLLO_GRAPH_ID: z.string().optional(),
  APOLLO_GRAPH_VARIANT: z.string().optional(),
  APOLLO_SCHEMA_REPORTING: flag.default(false),
  APOLLO_REPORTING_URL: url('http', 'https')
    .transform((text) => text.replace(/\/+$/, ''))
    .optional(),

  METRICS_TOKEN: z.string().min(16, { error: 'must be at least 16 characters long' }).optional(),
  AUDIT_RETENTION: duration().prefault('365d'),
});
