import { createServices, Settings } from 'airside';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/cli.js';
import { createDatabase } from '../support/database.js';
import { useSmtp } from '../support/smtp.js';

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
const SECRET = 's'.repeat(32);

const smtp = useSmtp();

/** A setting's default, and `[written, read]` for values that it takes. */
const setting = (byDefault, ...values) => ({ byDefault, values });
const text = (byDefault, ...values) => setting(byDefault, ...values.map((value) => [value, value]));
const choice = (byDefault, ...others) => text(byDefault, ...others, byDefault);
const range = (byDefault, min, max) => setting(byDefault, [String(min), min], [String(max), max]);
const flag = (byDefault) => setting(byDefault, ['true', true], ['false', false], ['1', true], ['off', false]);
const timer = (byDefault) => setting(byDefault, ['90000ms', 90 * SECOND], ['45s', 45 * SECOND], ['1d', DAY]);
const duration = (byDefault) =>
  setting(byDefault, ['7m', 7 * MINUTE], ['5 h', 5 * HOUR], ['3w', 21 * DAY], ['3650d', 3650 * DAY]);
const rate = (max, windowMs) => setting({ max, windowMs }, ['7/2h', { max: 7, windowMs: 2 * HOUR }]);

const releasedSettings = ({ databaseUrl, folder }) => ({
  NODE_ENV: choice('development', 'test', 'production'),
  PORT: range(3000, 0, 65_535),
  HOST: text('127.0.0.1', 'localhost'),
  PUBLIC_URL: setting('http://127.0.0.1:3000', ['https://app.example/', 'https://app.example']),
  TRUST_PROXY: setting(
    0,
    ['10', 10],
    ['true', 1],
    ['false', 0],
    ['loopback, 10.0.0.0/8', ['loopback', '10.0.0.0/8']],
  ),
  CORS_ORIGINS: setting(
    [],
    ['https://a.example/, http://b.example', ['https://a.example', 'http://b.example']],
  ),
  INTROSPECTION: choice('public', 'authenticated', 'off'),
  WEB_CLIENT: choice('on', 'off'),
  PUBLIC_EMAILS: flag(false),
  ERROR_CODES: choice('apollo', 'devise'),
  LOCALES_DIR: text(undefined, folder),
  LOG_LEVEL: choice('info', 'silent', 'error', 'warn'), // `debug` is noisy, so test/install/release.spec.ts has it.

  DATA_DIR: text(resolve('.data'), folder),
  DATABASE_URL: text(
    databaseUrl,
    databaseUrl.replace(/^\w+/, 'postgres'),
    databaseUrl.replace(/^\w+/, 'postgresql'),
  ),
  DATABASE_REPLICA_URLS: setting([], [`${databaseUrl},${databaseUrl}`, [databaseUrl, databaseUrl]]),
  DATABASE_POOL_SIZE: range(10, 2, 500),
  DATABASE_STATEMENT_TIMEOUT: timer(10 * SECOND),

  JWT_SECRET: text(SECRET, 'n'.repeat(32)),
  JWT_PREVIOUS_SECRET: text(undefined, 'p'.repeat(32)),
  BCRYPT_COST: range(12, 4, 20),
  BCRYPT_QUEUE: range(64, 1, 10_000),
  DEVISE_PEPPER: text(undefined, 'pepper'),
  AUTH_PASSWORD_MIN_LENGTH: range(8, 1, 1024),
  AUTH_PASSWORD_MAX_LENGTH: range(128, 1, 1024),
  AUTH_EMAIL_PATTERN: setting(/^[^@\s]+@([a-z\d-]+\.)+[a-z][a-z\d-]+$/u, ['@example$', /@example$/u]),
  AUTH_CONFIRMATION: choice('optional', 'required', 'off'),
  AUTH_CONFIRM_WITHIN: duration(3 * DAY),
  AUTH_RESET_WITHIN: duration(6 * HOUR),
  AUTH_MAX_ATTEMPTS: range(20, 1, 1_000_000),
  AUTH_UNLOCK_IN: duration(HOUR),

  AUTH_TOKEN_LIFESPAN: duration(14 * DAY),
  AUTH_SESSION_MAX_AGE: duration(90 * DAY),
  AUTH_MAX_DEVICES: range(10, 1, 1000),
  AUTH_ROTATE_TOKENS: flag(false),
  AUTH_BATCH_BUFFER: duration(5 * SECOND),

  SMTP_URL: text(undefined, smtp.url, smtp.url.replace('smtp', 'smtps')),
  MAIL_FROM: text('Airside <airside@localhost>', 'team@app.example', 'The Team <team@app.example>'),
  MAIL_TEMPLATES_DIR: text(undefined, folder),
  REDIRECT_ALLOWLIST: setting(
    ['http://127.0.0.1:3000', 'http://localhost:3000'],
    ['https://a.example/in, myapp://open', ['https://a.example/in', 'myapp://open']],
  ),
  AUTH_CONFIRM_URL: text('http://127.0.0.1:3000/confirm', 'myapp://confirm'),
  AUTH_UNLOCK_URL: text('http://127.0.0.1:3000/unlock', 'https://app.example/open'),

  FARE_ALERTS_PER_USER: range(20, 1, 1000),

  MAX_BODY_BYTES: range(2 ** 20, 1024, 2 ** 28),
  MAX_TOKENS: range(10_000, 100, 1_000_000),
  MAX_DEPTH: range(12, 1, 100),
  MAX_FIELDS: range(2000, 400, 100_000),
  MAX_ALIASES: range(30, 0, 10_000),
  MAX_BATCH: range(10, 1, 1000),
  MAX_COST: range(400_000, 100, 1e9),
  REQUEST_TIMEOUT: timer(30 * SECOND),

  RATE_LIMIT: choice('on', 'off'),
  RATE_LIMIT_LOGIN_ADDRESS: rate(60, MINUTE),
  RATE_LIMIT_LOGIN_ACCOUNT: rate(30, 5 * MINUTE),
  RATE_LIMIT_REGISTER_ADDRESS: rate(30, 10 * MINUTE),
  RATE_LIMIT_REGISTER_ACCOUNT: rate(20, HOUR),
  RATE_LIMIT_TOKEN_ADDRESS: rate(30, 10 * MINUTE),
  RATE_LIMIT_MAIL_ADDRESS: rate(30, 10 * MINUTE),
  RATE_LIMIT_MAIL_ACCOUNT: rate(5, 15 * MINUTE),

  METRICS_TOKEN: text(undefined, 'm'.repeat(16)),
  AUDIT_RETENTION: duration(365 * DAY),
});

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value, name)]));

async function expectToRead(environment, expected) {
  const services = await createServices({ environment });
  const settings = services.get(Settings);
  await services.close();
  expect(mapValues(expected, (_value, name) => settings[name])).toEqual(expected);
}

test('every setting keeps its default', async () => {
  const databaseUrl = await createDatabase();
  const settings = releasedSettings({ databaseUrl, folder: scratchFolder() });
  // Without these two, a start would write into DATA_DIR.
  const environment = { DATABASE_URL: databaseUrl, JWT_SECRET: SECRET };
  await expectToRead(
    environment,
    mapValues(settings, ({ byDefault }) => byDefault),
  );
});

// A start is slow, so each one tries a value of every setting. None has more than four.
test.each([0, 1, 2, 3])('every setting takes its value number %i', async (round) => {
  const settings = releasedSettings({ databaseUrl: await createDatabase(), folder: scratchFolder() });
  const chosen = mapValues(settings, ({ values }) => values[round % values.length]);
  const environment = mapValues(chosen, ([written]) => written);
  await expectToRead(
    environment,
    mapValues(chosen, ([, read]) => read),
  );
});
