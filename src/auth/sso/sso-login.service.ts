import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database.js';
import { AppError, forbidden, invalidField } from '../../platform/errors/app-error.js';
import { FieldProblems } from '../../platform/errors/field-problems.js';
import { Log } from '../../platform/telemetry/log.js';
import { AccountKind } from '../account-kind.js';
import { AccountsService } from '../accounts.service.js';
import { AuditTrail } from '../audit/audit-trail.js';
import { invalidChallenge } from '../challenges/challenges.js';
import { LinkTargets } from '../links/link-targets.js';
import { RateLimiter } from '../rate-limits/rate-limiter.js';
import { SensitiveChanges } from '../reauthentication/sensitive-changes.js';
import { SecondFactorRequired } from '../second-factors/second-factor-required.js';
import { assertDeliverable, SessionGate } from '../sessions/session-gate.js';
import type { Viewer } from '../viewer.js';
import type { Visit } from '../visit.js';
import type { Person } from './flows/person.js';
import type { FlowSecrets } from './flows/protocol.js';
import { logFailure, ProviderFailure } from './flows/protocol.js';
import { Protocols } from './flows/protocols.js';
import type { FlowCaller } from './flows/sso-flow.entity.js';
import { newFlowSecrets, SsoFlows } from './flows/sso-flows.js';
import type { Arrival } from './identities/arrival.js';
import { SignInRefusal } from './identities/arrival.js';
import { IdentitiesService } from './identities/identities.service.js';
import type { Match } from './identities/identity-matcher.js';
import { IdentityMatcher } from './identities/identity-matcher.js';
import type { SsoProvider } from './providers/provider-options.js';
import { ProviderRules } from './providers/provider-rules.js';
import { speaksFor } from './providers/sso-providers.js';

export interface Departure {
  url: string;
  verifier: string;
}

/** The client's two steps of a sign-in through a provider. `CallbackRoute` lies between them. */
@Injectable()
export class SsoLoginService {
  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
    private readonly accounts: AccountsService,
    private readonly rules: ProviderRules,
    private readonly protocols: Protocols,
    private readonly flows: SsoFlows,
    private readonly targets: LinkTargets,
    private readonly identities: IdentitiesService,
    private readonly matcher: IdentityMatcher,
    private readonly sensitive: SensitiveChanges,
    private readonly gate: SessionGate,
    private readonly limiter: RateLimiter,
    private readonly audit: AuditTrail,
    private readonly log: Log,
  ) {}

  /** With a viewer, the flow is for that account alone: it links an identity, or proves one that is linked. */
  async begin(
    providerId: string,
    redirectUrl: string,
    viewer: Viewer | null,
    visit: Visit,
  ): Promise<Departure> {
    const provider = this.rules.find(providerId);
    if (!provider) throw invalidField('provider', 'UNKNOWN_SSO_PROVIDER');
    const target = this.targets.check('redirectUrl', redirectUrl);
    await this.limiter.byAddress('LOGIN', visit);
    const caller = viewer && (await this.callerOf(viewer, provider));

    const secrets = newFlowSecrets();
    const url = await this.signInUrl(provider, secrets, caller !== null);
    return { url, verifier: await this.flows.begin(provider, secrets, { redirectUrl: target, caller }) };
  }

  /** Resolves to a new session, or rejects with `SecondFactorRequired`. */
  async complete(code: string, verifier: string, visit: Visit): Promise<Viewer> {
    // The gate would refuse only after an account had been made or changed.
    assertDeliverable(visit);
    const flow = await this.flows.redeem(this.kind.name, code, verifier);
    const provider = this.rules.find(flow?.provider);
    if (!flow || !provider) throw new AppError('BAD_USER_INPUT', 'INVALID_SSO_CODE', { nextStep: {} });

    const person = this.withUsableAddress(flow.person!);
    const { account, identity } = await this.match({ provider, person, caller: flow.caller, visit });
    if (this.gate.awaitsConfirmation(account)) throw forbidden('UNCONFIRMED');
    const answer = await this.gate.signIn(account, 'sso', visit, identity);
    // The account has changed meanwhile.
    if (!answer) throw invalidChallenge();
    if (answer instanceof SecondFactorRequired) throw answer;
    return answer;
  }

  /** Refuses now what would only be refused after the trip to the provider. */
  private async callerOf(viewer: Viewer, provider: SsoProvider): Promise<FlowCaller> {
    const { account, sessionId } = viewer;
    this.rules.assertAllows(account.email, provider.id);
    const identities = await this.identities.list(account);
    const isLinked = identities.some((identity) => identity.provider === provider.id);
    if (!isLinked && !speaksFor(provider, account.email)) this.sensitive.assertRecentProof(viewer);
    return { accountId: account.id, sessionId, hadRecentProof: this.sensitive.hasRecentProof(viewer) };
  }

  private async signInUrl(provider: SsoProvider, secrets: FlowSecrets, asksAgain: boolean): Promise<string> {
    try {
      const protocol = await this.protocols.of(provider);
      return await protocol.signInUrl(secrets, asksAgain);
    } catch (error) {
      if (!(error instanceof ProviderFailure)) throw error;
      logFailure(this.log, provider, error);
      throw new AppError('SERVICE_UNAVAILABLE', 'SSO_PROVIDER_UNAVAILABLE', {
        values: { name: provider.name },
      });
    }
  }

  /** An address that no account could have counts as none. A person who is known by their subject still gets in. */
  private withUsableAddress(person: Person): Person {
    const isUsable = person.email && this.accounts.checkEmailFormat(new FieldProblems(), person.email);
    return isUsable ? person : { ...person, email: undefined, isVouched: false };
  }

  private async match(arrival: Arrival): Promise<Match> {
    try {
      return await this.matcher.match(arrival);
    } catch (error) {
      if (error instanceof AppError) await this.recordRefusal(error, arrival);
      throw error;
    }
  }

  private async recordRefusal(refusal: AppError, { provider, caller, visit }: Arrival): Promise<void> {
    const accountId = refusal instanceof SignInRefusal ? refusal.accountId : caller?.accountId;
    const em = this.database.orm.em.fork();
    this.audit.record(em, 'SIGN_IN_FAILED', {
      accountId,
      visit,
      detail: `${provider.id}: ${refusal.reason}`,
    });
    await em.flush();
  }
}
