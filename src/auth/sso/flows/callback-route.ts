import type { OnModuleInit } from '@nestjs/common';
import { Injectable } from '@nestjs/common';
import { Settings } from '../../../platform/config/settings.js';
import { Housekeeping } from '../../../platform/database/housekeeping.js';
import type { HttpReply, HttpRequest } from '../../../platform/http/exchange.js';
import { queryOf, sendBody, sendText } from '../../../platform/http/exchange.js';
import { readBody } from '../../../platform/http/read-body.js';
import { Routes } from '../../../platform/http/routes.js';
import { Catalogue } from '../../../platform/i18n/catalogue.js';
import { Log } from '../../../platform/telemetry/log.js';
import { linkWithToken } from '../../links/link-targets.js';
import type { SsoProvider } from '../providers/provider-options.js';
import { SsoProviders } from '../providers/sso-providers.js';
import { personOf } from './person.js';
import { logFailure, ProviderFailure } from './protocol.js';
import { Protocols } from './protocols.js';
import { SsoFlow } from './sso-flow.entity.js';
import { SsoFlows } from './sso-flows.js';

/** Where a provider returns the browser. It changes no account: that waits for the client's verifier. */
@Injectable()
export class CallbackRoute implements OnModuleInit {
  constructor(
    private readonly routes: Routes,
    private readonly providers: SsoProviders,
    private readonly protocols: Protocols,
    private readonly flows: SsoFlows,
    private readonly housekeeping: Housekeeping,
    private readonly catalogue: Catalogue,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  onModuleInit(): void {
    if (this.providers.all.length > 0) this.housekeeping.deleteFrom('sso_flows');
    for (const provider of this.providers.all) {
      this.routes.unparsed(['GET', 'POST'], `/sso/${provider.id}/callback`, (request, reply) =>
        this.handle(provider, request, reply),
      );
    }
  }

  private async handle(provider: SsoProvider, request: HttpRequest, reply: HttpReply): Promise<void> {
    const answer = await this.answerIn(request);
    const state = answer.get('state') ?? answer.get('RelayState');
    const flow = state && (await this.flows.find(provider, state));
    if (!flow) return this.sendUnknownFlow(request, reply);

    const [name, value] = await this.outcomeOf(provider, flow, state, answer);
    sendBody(reply.status(303).header('location', linkWithToken(flow.redirectUrl, name, value)), '');
  }

  private async answerIn(request: HttpRequest): Promise<URLSearchParams> {
    if (request.method === 'GET') return queryOf(request);
    // Express brings HEAD here too, and a link checker must not use the flow up.
    if (request.method !== 'POST') return new URLSearchParams();
    return new URLSearchParams(await readBody(request, this.settings.MAX_BODY_BYTES));
  }

  private async outcomeOf(
    provider: SsoProvider,
    flow: SsoFlow,
    state: string,
    answer: URLSearchParams,
  ): Promise<['ssoCode' | 'ssoError', string]> {
    try {
      await this.flows.takeAnswer(flow);
      const protocol = await this.protocols.of(provider);
      const assertion = await protocol.verify(answer, {
        state,
        nonce: flow.nonce,
        pkceVerifier: flow.pkceVerifier,
      });
      return ['ssoCode', await this.flows.issueCode(flow, personOf(provider, assertion))];
    } catch (error) {
      if (!(error instanceof ProviderFailure)) throw error;
      logFailure(this.log, provider, error);
      return ['ssoError', error.reason];
    }
  }

  /** Without its flow, there is no page to send the browser on to. */
  private sendUnknownFlow({ headers }: HttpRequest, reply: HttpReply): void {
    const locale = this.catalogue.localeFor(headers['accept-language']);
    sendText(reply.status(400), 'text/plain', this.catalogue.text(locale, 'SSO_UNKNOWN_FLOW'));
  }
}
