import { createApp } from 'airside';
import { randomBytes } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { Client } from './client.js';
import { createDatabase, runSql } from './database.js';
import { LOGIN, PASSWORD, REGISTER } from './operations.js';

export const TEST_SETTINGS = {
  NODE_ENV: 'test',
  PORT: '0',
  PUBLIC_URL: 'https://airside.example',
  JWT_SECRET: 'a secret for tests, long enough to pass',
  BCRYPT_COST: '4',
  RATE_LIMIT: 'off',
  LOG_LEVEL: 'error',
};

export const newEmail = () => `${randomBytes(5).toString('hex')}@example.com`;

/** A server with a database of its own, and shortcuts to signed-in clients. */
export class TestServer {
  /** An anonymous client. */
  guest;
  /** The settings that reach the same database, for commands and second servers. */
  environment;

  sql(text, values?) {
    return runSql(this.environment.DATABASE_URL, text, values);
  }

  /** A client signed in as a new user, with that user's `id`, `email` and `credentials`. */
  async signUp(email = newEmail(), password = PASSWORD) {
    return this.clientFor((await this.guest.data(REGISTER, { email, password })).userRegister);
  }

  async logIn(email, password = PASSWORD) {
    return this.clientFor((await this.guest.data(LOGIN, { email, password })).userLogin);
  }

  async signUpAdmin() {
    const admin = await this.signUp();
    await this.sql(`update users set role = 'ADMIN' where id = $1`, [admin.id]);
    return admin;
  }

  private clientFor({ authenticatable: { id, email }, credentials }) {
    return Object.assign(this.guest.bearer(credentials?.accessToken), { id: Number(id), email, credentials });
  }
}

/** Airside in this process. */
export class TestApp extends TestServer {
  nest;
  private dataDir;

  async start(settings = {}, options = {}) {
    const DATABASE_URL = settings.DATABASE_URL ?? (await createDatabase());
    this.dataDir = await mkdtemp(join(tmpdir(), 'airside-spec-'));
    this.environment = { ...TEST_SETTINGS, DATA_DIR: this.dataDir, ...settings, DATABASE_URL };
    this.nest = await createApp({ ...options, environment: this.environment }).catch(async (error) => {
      await this.stop();
      throw error;
    });
    await this.nest.listen(Number(this.environment.PORT), '127.0.0.1');
    this.guest = new Client(await this.nest.getUrl());
    return this;
  }

  async stop() {
    await this.nest?.close();
    this.nest = undefined;
    if (this.dataDir) await rm(this.dataDir, { recursive: true, force: true });
  }
}

/** An app for the tests of one file or `describe`. `settings` may be a function, for values known only later. */
export function useApp(settings = {}, options = {}) {
  const app = new TestApp();
  beforeAll(async () => {
    await app.start(typeof settings === 'function' ? await settings() : settings, options);
  });
  afterAll(() => app.stop());
  return app;
}

/** An app for one test, which may expect failures and so logs nothing. */
export async function startApp(settings = {}, options = {}) {
  const app = await new TestApp().start({ LOG_LEVEL: 'silent', ...settings }, options);
  onTestFinished(() => app.stop());
  return app;
}
