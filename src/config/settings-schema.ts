import { z } from 'zod';
import { duration, flag, listOf, oneOf, url, wholeNumber } from './setting-types.js';

const secret = z.string().min(32, { error: 'must be at least 32 characters long' });
const origin = url('http', 'https').transform((text) => new URL(text).origin);

/** Every setting. `.env.example` explains each one; durations are milliseconds once parsed. */
export const settingsSchema = z.object({
  NODE_ENV: oneOf('development', 'test', 'production').default('development'),
  PORT: wholeNumber(0, 65_535).default(3000),
  HOST: z.string().default('127.0.0.1'),
  CORS_ORIGINS: listOf(origin).default([]),
  INTROSPECTION: oneOf('public', 'authenticated', 'off').optional(),
  PUBLIC_EMAILS: flag.default(false),
  LOG_LEVEL: oneOf('debug', 'info', 'warn', 'error', 'silent').default('info'),

  DATA_DIR: z.string().default('.data'),
  DATABASE_URL: url('postgres', 'postgresql').optional(),
  DATABASE_POOL_SIZE: wholeNumber(2, 500).default(10),

  JWT_SECRET: secret.optional(),
  BCRYPT_COST: wholeNumber(4, 20).default(12),
  AUTH_TOKEN_LIFESPAN: duration().prefault('2w'),
});
