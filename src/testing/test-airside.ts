import type { INestApplication } from '@nestjs/common';
import type { FastifyInstance } from 'fastify';
import type { Server } from 'node:http';
import { type AirsideConfig, CONFIG } from '../airside.module.js';
import type { Account } from '../auth/account.entity.js';
import { DEFAULT_KIND } from '../auth/account-kind.js';
import { readEnvironment } from '../platform/config/read-environment.js';
import type { Environment } from '../platform/config/settings.js';
import { Database } from '../platform/database/database.js';
import { UsageError } from '../platform/errors/usage-error.js';
import { EventBus } from '../platform/events/event-bus.js';
import { MailDrops } from '../platform/mail/mail-drops.js';
import { MailWorker } from '../platform/mail/mail-worker.js';
import { ENVIRONMENT, Runtime } from '../platform/runtime/runtime.js';
import type { User } from '../users/user.entity.js';
import { queuedMail, type SentMail } from './sent-mail.js';
import { type AccountValues, createSignedIn, type SignedInAccount } from './signed-in-account.js';
import { TestDatabase } from './test-database.js';
import { assertIsolated, testEnvironment } from './test-environment.js';

// The parts of `@nestjs/testing` that are used here, so that Airside need not depend on it.
interface CompiledModule {
  createNestApplication(): INestApplication;
  get(token: typeof Runtime): Runtime;
}

interface ModuleBuilder<Module> {
  overrideProvider(token: unknown): {
    useValue(value: unknown): unknown;
    useFactory(options: { factory: (config: AirsideConfig) => unknown; inject: unknown[] }): unknown;
  };
  compile(): Promise<Module>;
}

export interface TestAirsideOptions<Module> {
  /** Settings for this test, over the application's. */
  environment?: Environment;
  /** A server's URL, or `embedded`. By default the process's DATABASE_URL, or else `embedded`. */
  postgres?: string;
  /** Does what `main.ts` does before it listens: another adapter, global pipes. */
  createApp?: (module: Module) => INestApplication | Promise<INestApplication>;
}

/** An application under test, with a fresh database, and its mail kept back. */
export class TestAirside {
  private closing?: Promise<void>;

  private constructor(
    readonly app: INestApplication,
    private readonly database: TestDatabase,
  ) {}

  /** Compiles what `Test.createTestingModule` gave, and initialises the application. */
  static async start<Module extends CompiledModule>(
    builder: ModuleBuilder<Module>,
    options: TestAirsideOptions<Module> = {},
  ): Promise<TestAirside> {
    const { environment = {}, createApp = (module) => module.createNestApplication() } = options;
    assertIsolated(environment);
    const database = await TestDatabase.create(options.postgres ?? (process.env.DATABASE_URL || 'embedded'));
    let runtime: Runtime | undefined;
    try {
      const module = await compileIsolated(builder, environment, database.url);
      runtime = module.get(Runtime);
      const app = await createApp(module);
      await initialise(app);
      return new TestAirside(app, database);
    } catch (error) {
      // Nest cannot close an application that has not started.
      await runtime?.close();
      await database.drop();
      throw error;
    }
  }

  /** For supertest's `request`. */
  get server(): Server {
    return this.app.getHttpServer() as Server;
  }

  get databaseUrl(): string {
    return this.database.url;
  }

  /** A new, confirmed account with these columns, and a session. */
  signedIn<Of extends Account = User>(
    values: NoInfer<AccountValues<Of>> = {},
    kind = DEFAULT_KIND,
  ): Promise<SignedInAccount<Of>> {
    return createSignedIn<Of>(this.app, kind, values);
  }

  /** Resolves once the event listeners have finished. */
  settled(): Promise<void> {
    return this.app.get(EventBus).settled();
  }

  /** All mail so far, or all to one address, oldest first. It waits for what the listeners send. */
  async sentMail(to?: string): Promise<SentMail[]> {
    await this.settled();
    return queuedMail(this.app.get(Database), to);
  }

  /** Closes the application and drops its database. */
  close(): Promise<void> {
    this.closing ??= this.app.close().finally(() => this.database.drop());
    return this.closing;
  }
}

async function compileIsolated<Module>(
  builder: ModuleBuilder<Module>,
  given: Environment,
  databaseUrl: string,
): Promise<Module> {
  let hasAirside = false;
  const factory = ({ environment = readEnvironment() }: AirsideConfig): Environment => {
    hasAirside = true;
    return testEnvironment(environment, given, databaseUrl);
  };
  builder.overrideProvider(ENVIRONMENT).useFactory({ factory, inject: [CONFIG] });
  // Without these two, nothing leaves the queue.
  builder.overrideProvider(MailWorker).useValue({});
  builder.overrideProvider(MailDrops).useValue({});
  const module = await builder.compile();
  if (!hasAirside) throw new UsageError('The testing module must import AirsideModule.forRoot().');
  return module;
}

async function initialise(app: INestApplication): Promise<void> {
  await app.init();
  const adapter = app.getHttpAdapter();
  if (adapter.getType() === 'fastify') await (adapter.getInstance() as FastifyInstance).ready();
}
