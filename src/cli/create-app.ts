import type { INestApplicationContext } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import { entitiesOf } from '../airside.module.js';
import { type AirsideOptions, AppModule } from '../app.module.js';
import { CREDENTIAL_HEADERS } from '../auth/sessions/response-headers.js';
import { readEnvironment } from '../platform/config/read-environment.js';
import { serverOptions } from '../platform/http/server/server-options.js';
import { type Role, Runtime } from '../platform/runtime/runtime.js';
import { nestLogger } from '../platform/telemetry/nest-logger.js';

export type { AirsideOptions };

/** The server, migrated and initialised, but not yet listening. */
export function createApp(options: AirsideOptions = {}): Promise<NestFastifyApplication> {
  return start(options, 'server', async (runtime) => {
    // Commands and applications on Express do without Fastify, which Jest cannot load on Node 20.
    const { FastifyAdapter } = await import('@nestjs/platform-fastify');
    const { hardenServer } = await import('../platform/http/server/harden-server.js');
    const adapter = new FastifyAdapter(serverOptions(runtime.settings));
    const app = await NestFactory.create<NestFastifyApplication>(
      AppModule.forRoot(runtime, options),
      adapter,
      { logger: nestLogger(runtime.log), abortOnError: false },
    );
    await hardenServer(adapter.getInstance(), runtime, CREDENTIAL_HEADERS);
    return app.init();
  });
}

/** The services without a server, for commands. */
export function createServices(options: AirsideOptions = {}): Promise<INestApplicationContext> {
  return start(options, 'command', (runtime) =>
    NestFactory.createApplicationContext(AppModule.forRoot(runtime, options), {
      logger: nestLogger(runtime.log),
      abortOnError: false,
    }),
  );
}

async function start<App>(
  options: AirsideOptions,
  role: Role,
  create: (runtime: Runtime) => Promise<App>,
): Promise<App> {
  const { environment = readEnvironment(), migrations = [] } = options;
  const runtime = await Runtime.open({ environment, entities: entitiesOf(options), migrations, role });
  try {
    return await create(runtime);
  } catch (error) {
    await runtime.close();
    throw error;
  }
}
