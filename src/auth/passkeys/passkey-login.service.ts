import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database.js';
import { AppError, forbidden } from '../../platform/errors/app-error.js';
import type { Account } from '../account.entity.js';
import { AccountsService } from '../accounts.service.js';
import { AuditTrail } from '../audit/audit-trail.js';
import { Challenges, invalidChallenge } from '../challenges/challenges.js';
import { LockoutService } from '../lockout/lockout.service.js';
import { RateLimiter } from '../rate-limits/rate-limiter.js';
import { ReauthenticationService } from '../reauthentication/reauthentication.service.js';
import { SecondStep } from '../second-factors/second-step.js';
import { SessionGate } from '../sessions/session-gate.js';
import { notSignedIn } from '../sessions/sessions.service.js';
import { ProviderRules } from '../sso/providers/provider-rules.js';
import type { Viewer } from '../viewer.js';
import type { Visit } from '../visit.js';
import { AssertionChecker, type Claim } from './assertion-checker.js';
import { PasskeysService } from './passkeys.service.js';
import { refusal, WebAuthn } from './web-authn.js';

/** The three uses of a passkey: alone, after the password, and to renew a session's proof. */
@Injectable()
export class PasskeyLoginService {
  constructor(
    private readonly database: Database,
    private readonly accounts: AccountsService,
    private readonly passkeys: PasskeysService,
    private readonly challenges: Challenges,
    private readonly webAuthn: WebAuthn,
    private readonly assertions: AssertionChecker,
    private readonly gate: SessionGate,
    private readonly secondStep: SecondStep,
    private readonly reauthentication: ReauthenticationService,
    private readonly lockout: LockoutService,
    private readonly providerRules: ProviderRules,
    private readonly limiter: RateLimiter,
    private readonly audit: AuditTrail,
  ) {}

  /** Resolves to the options for the browser. They list passkeys only to a caller with the password or a session. */
  async begin(loginChallenge: string | undefined, viewer: Viewer | null, visit: Visit): Promise<string> {
    await this.limiter.byAddress('LOGIN', visit);
    const login =
      loginChallenge === undefined ? null : await this.challenges.find('second factor', loginChallenge);
    const accountId = login?.accountId ?? viewer?.account.id;
    const listed = accountId ? await this.passkeys.list(accountId) : [];
    return this.database.transaction((em) => {
      const challenge = this.challenges.issue(em, 'passkey assertion', listed[0]?.accountId);
      return this.webAuthn.requestOptions(challenge, listed);
    });
  }

  /** A signature cannot be guessed, so failures count against no account: that would only let strangers lock it. */
  async logIn(credential: string, visit: Visit): Promise<Viewer> {
    await this.limiter.byAddress('LOGIN', visit);
    const claim = await this.assertions.examine(credential);

    // A refusal is returned rather than thrown, because its audit event must be committed.
    const outcome = await this.database.transaction(async (em) => {
      const proven = await this.prove(em, claim);
      if (proven instanceof AppError)
        this.audit.record(em, 'SIGN_IN_FAILED', {
          accountId: claim.accountId,
          visit,
          detail: detailOf(proven),
        });
      return proven;
    });
    if (outcome instanceof AppError) throw outcome;
    this.providerRules.assertAllows(outcome.email);

    const viewer = await this.gate.signInWithFactor(outcome, 'passkey', visit);
    // The account has changed meanwhile.
    if (!viewer) throw invalidChallenge();
    return viewer;
  }

  completeLogin(challenge: string, credential: string, visit: Visit): Promise<Viewer> {
    return this.secondStep.complete(
      challenge,
      (account) => this.assertions.answer(credential, account),
      visit,
    );
  }

  async reauthenticate(viewer: Viewer, credential: string, visit: Visit): Promise<Viewer> {
    this.providerRules.assertAllows(viewer.account.email);
    await this.limiter.byCaller('SECURITY', viewer);
    const account = await this.accounts.find(viewer.account.id);
    if (!account) throw notSignedIn();
    const check = await this.assertions.answer(credential, account);
    return this.reauthentication.renewProof(viewer, account, check, visit);
  }

  private async prove(em: EntityManager, { accountId, check }: Claim): Promise<Account | AppError> {
    const account = accountId ? await this.accounts.lockIfPresent(em, accountId) : null;
    const refused = await check(em);
    if (refused) return refused;
    if (!account) return refusal('UNKNOWN_PASSKEY');

    // The gate would refuse these too, but without saying why. The passkey's holder may know.
    if (await this.accounts.isDisabled(em, account)) return forbidden('ACCOUNT_DISABLED');
    if (this.lockout.isLocked(account)) return forbidden('ACCOUNT_LOCKED');
    if (this.gate.awaitsConfirmation(account)) return forbidden('UNCONFIRMED');
    return account;
  }
}

function detailOf({ reason, details }: AppError): string {
  return `passkey: ${details.fields?.[0]?.reason ?? reason}`;
}
