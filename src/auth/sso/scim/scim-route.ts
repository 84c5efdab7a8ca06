import { Injectable, type OnModuleInit } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import { Settings } from '../../../platform/config/settings.js';
import { isDatabaseUnavailable } from '../../../platform/database/unavailable.js';
import { AppError } from '../../../platform/errors/app-error.js';
import { type HttpReply, type HttpRequest, sendBody, sendText } from '../../../platform/http/exchange.js';
import { Routes } from '../../../platform/http/routes.js';
import { isSameSecret } from '../../../platform/http/same-secret.js';
import { Catalogue } from '../../../platform/i18n/catalogue.js';
import { Log } from '../../../platform/telemetry/log.js';
import { RateLimiter } from '../../rate-limits/rate-limiter.js';
import { anonymousVisit } from '../../visit.js';
import type { SsoProvider } from '../providers/provider-options.js';
import { SsoProviders } from '../providers/sso-providers.js';
import type { Answer } from './answers/answer.js';
import { refusalOf } from './refusal.js';
import type { ScimApi } from './scim-api.js';
import { ScimError } from './scim-error.js';
import { ScimServices } from './scim-services.js';

const PREFIX = '/scim/v2';
const BEARER = /^Bearer +(?<token>.+)$/i;

/** Finds a request's provider by its token, and gives every outcome SCIM's form. */
@Injectable()
export class ScimRoute implements OnModuleInit {
  private readonly apis = new Map<SsoProvider, ScimApi>();

  constructor(
    private readonly routes: Routes,
    private readonly providers: SsoProviders,
    private readonly modules: ModuleRef,
    private readonly limiter: RateLimiter,
    private readonly catalogue: Catalogue,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  async onModuleInit(): Promise<void> {
    const providers = this.providers.all.filter(({ scimToken }) => scimToken);
    if (providers.length === 0) return;
    const { ScimApi } = await import('./scim-api.js');
    const kinds = this.modules.get(ScimServices, { strict: false, each: true });
    for (const provider of providers) {
      const services = kinds.find(({ kind }) => kind.name === provider.kind);
      // `SsoProviders` stops the start for a kind that is not mounted.
      if (services) this.apis.set(provider, new ScimApi(services, provider, this.settings, PREFIX));
    }
    this.routes.subtree(PREFIX, (request, reply) => this.handle(request, reply));
  }

  private async handle(request: HttpRequest, reply: HttpReply): Promise<void> {
    const answer: Answer = await this.answer(request).catch((error) => this.failure(error, request));
    reply.status(answer.status);
    for (const [name, value] of Object.entries(answer.headers ?? {})) reply.header(name, value);
    if (answer.body) sendText(reply, 'application/scim+json', JSON.stringify(answer.body));
    else sendBody(reply, '');
  }

  private async answer(request: HttpRequest): Promise<Answer> {
    const visit = anonymousVisit(request, this.settings);
    const token = BEARER.exec(request.headers.authorization ?? '')?.groups?.token ?? '';
    const [provider] = [...this.apis.keys()].filter(({ scimToken }) => isSameSecret(token, scimToken!));
    if (provider) return this.apis.get(provider)!.answer(request, { ...visit, scimProvider: provider.id });

    // Only wrong tokens count, so that nobody can keep a directory from shutting a leaver out.
    await this.limiter.byAddress('TOKEN', visit);
    const detail = 'Send a provider’s scimToken in the Authorization header, after “Bearer”.';
    throw new ScimError(401, detail, undefined, { 'www-authenticate': 'Bearer' });
  }

  private failure(error: unknown, request: HttpRequest): ScimError {
    if (error instanceof ScimError) return error;
    if (error instanceof AppError) return refusalOf(error, this.catalogue);
    this.log.error({ error, requestId: request.id }, 'A SCIM request failed');
    if (isDatabaseUnavailable(error))
      return new ScimError(503, 'The database is unavailable.', undefined, { 'retry-after': '1' });
    return new ScimError(500, `Something went wrong. The server’s log has the cause, under ${request.id}.`);
  }
}
