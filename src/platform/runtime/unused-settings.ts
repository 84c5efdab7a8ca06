import { Inject, Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { type Environment, givenIn, type Settings } from '../config/settings.js';
import { Placement } from './placement.js';
import { ENVIRONMENT, Runtime } from './runtime.js';

const OF_OWN_GRAPHQL: (keyof Settings)[] = [
  'INTROSPECTION',
  'WEB_CLIENT',
  'MAX_TOKENS',
  'MAX_DEPTH',
  'MAX_FIELDS',
  'MAX_ALIASES',
  'MAX_BATCH',
  'MAX_COST',
  'MAX_RESPONSE_BYTES',
  'REQUEST_TIMEOUT',
];

/** Warns of settings for what the application does itself. It does not stop, as the application may read them too. */
@Injectable()
export class UnusedSettings implements OnApplicationBootstrap {
  constructor(
    @Inject(ENVIRONMENT) private readonly environment: Environment,
    private readonly runtime: Runtime,
    private readonly placement: Placement,
    private readonly http: HttpAdapterHost,
  ) {}

  onApplicationBootstrap(): void {
    const adapter = this.http.httpAdapter;
    if (!adapter) return;
    const { ownsGraphql } = this.placement;
    if (!ownsGraphql) this.warn(OF_OWN_GRAPHQL, 'the application has its own GraphQLModule');
    if (this.runtime.role !== 'module') return;

    this.warn(
      ['CORS_ORIGINS'],
      'call app.enableCors({ origin, exposedHeaders: CREDENTIAL_HEADERS }). The setting only says whose pages may use the session cookie',
    );
    if (!ownsGraphql || adapter.getType() !== 'fastify')
      this.warn(['MAX_BODY_BYTES'], "the application's body parser sets that limit");
  }

  private warn(names: (keyof Settings)[], advice: string): void {
    const variables = givenIn(this.environment);
    const given = names.filter((name) => name in variables);
    if (given.length > 0)
      this.runtime.log.warn(`Airside does not apply ${given.join(', ')} here: ${advice}.`);
  }
}
