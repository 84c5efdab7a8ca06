import type { MigrationObject } from '@mikro-orm/postgresql';
import type { INestApplicationContext } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { AppModule, type AppModuleOptions, ENTITIES } from '../app.module.js';
import { CREDENTIAL_HEADERS } from '../auth/sessions/response-headers.js';
import { readEnvironment } from '../platform/config/read-environment.js';
import type { Environment } from '../platform/config/settings.js';
import type { Entities } from '../platform/database/orm-options.js';
import { serveExplorer } from '../platform/graphql/explorer/explorer.js';
import { allowOrigins } from '../platform/http/cors.js';
import { drainOnClose } from '../platform/http/drain.js';
import { servePipelinedInTurn } from '../platform/http/pipelining.js';
import { logRequests } from '../platform/http/request-log.js';
import { setDefaultHeaders } from '../platform/http/response-headers.js';
import { serverOptions } from '../platform/http/server-options.js';
import { serveWebClient } from '../platform/http/web-client/serve-web-client.js';
import { Runtime, type RuntimeOptions } from '../platform/runtime/runtime.js';
import { nestLogger } from '../platform/telemetry/log.js';

export interface AirsideOptions extends AppModuleOptions {
  /** The application's own entities. */
  entities?: Entities;
  /** The application's own migrations, in order. They run after Airside's. */
  migrations?: MigrationObject[];
  /** The settings; by default the process's environment over `.env`. */
  environment?: Environment;
}

/** The server, migrated and initialised, but not yet listening. */
export function createApp(options: AirsideOptions = {}): Promise<NestFastifyApplication> {
  return start(options, 'server', async (runtime) => {
    const { settings, log } = runtime;
    const adapter = new FastifyAdapter(serverOptions(settings));
    const app = await NestFactory.create<NestFastifyApplication>(
      AppModule.forRoot(runtime, options),
      adapter,
      {
        logger: nestLogger(log),
        abortOnError: false,
      },
    );
    const server = adapter.getInstance();
    servePipelinedInTurn(server);
    setDefaultHeaders(server, settings);
    logRequests(server, log, settings.isProduction ? 'info' : 'debug');
    drainOnClose(server, settings.REQUEST_TIMEOUT);
    await allowOrigins(server, settings, [...CREDENTIAL_HEADERS, 'x-request-id']);
    if (!settings.isProduction) serveExplorer(server);
    if (settings.WEB_CLIENT === 'on') await serveWebClient(server);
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
  { environment = readEnvironment(), entities = [], migrations = [] }: AirsideOptions,
  role: RuntimeOptions['role'],
  create: (runtime: Runtime) => Promise<App>,
): Promise<App> {
  const runtime = await Runtime.open({
    environment,
    entities: [...ENTITIES, ...entities],
    migrations,
    role,
  });
  try {
    return await create(runtime);
  } catch (error) {
    await runtime.close();
    throw error;
  }
}
