import { randomBytes } from 'node:crypto';
import type { Environment } from '../platform/config/settings.js';
import { UsageError } from '../platform/errors/usage-error.js';

/** Ways out of the test, which nothing can turn on. */
const CUT_OFF = ['DATABASE_URL', 'DATABASE_REPLICA_URLS', 'SMTP_URL'];

const QUICK_AND_QUIET: Environment = {
  NODE_ENV: 'test',
  BCRYPT_COST: '4',
  RATE_LIMIT: 'off',
  LOG_LEVEL: 'error',
  APOLLO_KEY: undefined,
  APOLLO_SCHEMA_REPORTING: undefined,
};

export function assertIsolated(given: Environment): void {
  const name = CUT_OFF.find((setting) => given[setting]);
  if (!name) return;
  throw new UsageError(
    `A test cannot set ${name}: it has a database of its own, and sends no mail. The option \`postgres\` chooses the server.`,
  );
}

/** The application's settings, with what a test needs laid over them. */
export function testEnvironment(
  application: Environment,
  given: Environment,
  databaseUrl: string,
): Environment {
  // Secrets of its own, so that no token of a test is good anywhere else.
  const secrets = {
    JWT_SECRET: randomBytes(32).toString('hex'),
    JWT_PREVIOUS_SECRET: undefined,
    JWT_PRIVATE_KEY: undefined,
    JWT_ACCEPTED_KEYS: undefined,
    ENCRYPTION_KEY: randomBytes(32).toString('hex'),
    ENCRYPTION_PREVIOUS_KEY: undefined,
  };
  const environment: Environment = { ...application, ...QUICK_AND_QUIET, ...secrets, ...given };
  for (const name of CUT_OFF) delete environment[name];
  return { ...environment, DATABASE_URL: databaseUrl };
}
