import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { advisoryLock } from '../../../platform/database/advisory-lock.js';
import { Database } from '../../../platform/database/database.js';
import { stepRequired } from '../../../platform/errors/app-error.js';
import { Account } from '../../account.entity.js';
import { AccountKind } from '../../account-kind.js';
import { AccountsService } from '../../accounts.service.js';
import { invalidChallenge } from '../../challenges/challenges.js';
import { normalizeEmail } from '../../emails/email-address.js';
import { LockoutService } from '../../lockout/lockout.service.js';
import { Session } from '../../sessions/session.entity.js';
import type { FlowCaller } from '../flows/sso-flow.entity.js';
import { ProviderRules } from '../providers/provider-rules.js';
import { speaksFor } from '../providers/sso-providers.js';
import type { Arrival } from './arrival.js';
import { SignInRefusal } from './arrival.js';
import { DirectoryAccounts } from './directory-accounts.js';
import { FirstSignIns } from './first-sign-ins.js';
import { IdentitiesService } from './identities.service.js';
import { SsoIdentity } from './sso-identity.entity.js';

export interface Match {
  account: Account;
  identity: SsoIdentity;
}

/** Decides whose account an identity opens: its own, that of the session or of the address, or a new one. */
@Injectable()
export class IdentityMatcher {
  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
    private readonly accounts: AccountsService,
    private readonly directory: DirectoryAccounts,
    private readonly firstSignIns: FirstSignIns,
    private readonly identities: IdentitiesService,
    private readonly rules: ProviderRules,
    private readonly lockout: LockoutService,
  ) {}

  /** A refusal changes nothing. */
  async match(arrival: Arrival): Promise<Match> {
    const existing = await this.database.transaction((em) => this.toExisting(em, arrival));
    if (existing) return existing;

    // The application's vetoes are asked outside any transaction, so the account may be there by the second look.
    await this.firstSignIns.check(arrival);
    return this.database.transaction(async (em) => {
      const meanwhile = await this.toExisting(em, arrival);
      if (meanwhile) return meanwhile;
      const account = await this.firstSignIns.createAccount(em, arrival);
      const identity = this.identities.link(em, account, arrival);
      this.directory.setRole(em, account, arrival.person.role, arrival);
      return { account, identity };
    });
  }

  private async toExisting(em: EntityManager, arrival: Arrival): Promise<Match | null> {
    const { provider, person, caller } = arrival;
    const key = {
      kind: this.kind.name,
      provider: provider.id,
      issuer: person.issuer,
      subject: person.subject,
    };
    await this.database.rows(advisoryLock(`identity ${JSON.stringify(key)}`), em);
    const holder = person.email ? await this.accounts.lockAddress(em, person.email) : null;
    const known = await em.findOne(SsoIdentity, key);

    let match: Match;
    if (known) match = await this.byIdentity(em, known, arrival);
    else if (caller) match = await this.bySession(em, caller, holder, arrival);
    else if (holder) match = await this.byAddress(em, holder, arrival);
    else return null;

    await this.bringUpToDate(em, match, holder, arrival);
    return match;
  }

  private async byIdentity(em: EntityManager, identity: SsoIdentity, arrival: Arrival): Promise<Match> {
    const { caller } = arrival;
    if (caller && caller.accountId !== identity.accountId)
      throw new SignInRefusal('SSO_IDENTITY_TAKEN', caller.accountId);
    const account = await this.accounts.lockIfPresent(em, identity.accountId);
    // It may have been unlinked while this waited for the lock.
    const isLinked = (await em.count(SsoIdentity, { id: identity.id })) > 0;
    if (!account || !isLinked) throw invalidChallenge();
    await this.assertWelcome(em, account, arrival);
    return { account, identity };
  }

  private async bySession(
    em: EntityManager,
    { accountId, sessionId, hadRecentProof }: FlowCaller,
    holder: Account | null,
    arrival: Arrival,
  ): Promise<Match> {
    const account = await this.accounts.lockIfPresent(em, accountId);
    // A reset or a logout may have ended the session while the browser was away.
    const isSignedIn = (await em.count(Session, { id: sessionId })) > 0;
    if (!account || !isSignedIn) throw invalidChallenge();
    await this.assertWelcome(em, account, arrival);
    const isOwnAddress = arrival.person.isVouched && holder === account;
    if (!hadRecentProof && !isOwnAddress) throw stepRequired('RECENT_PROOF_REQUIRED');
    return { account, identity: await this.identities.join(em, account, arrival) };
  }

  private async byAddress(em: EntityManager, account: Account, arrival: Arrival): Promise<Match> {
    const { person } = arrival;
    this.rules.assertAllows(account.email, arrival.provider.id);
    if (!person.isVouched) throw new SignInRefusal('SSO_ADDRESS_TAKEN', account.id);
    await this.assertWelcome(em, account, arrival);
    if (!account.confirmedAt) {
      Object.assign(account, this.directory.profileOf(em, person), { updatedAt: new Date() });
      await this.directory.takeOver(em, account, arrival);
    }
    return { account, identity: await this.identities.join(em, account, arrival) };
  }

  /** The gate would refuse these too, but only after the changes, and without saying why. */
  private async assertWelcome(em: EntityManager, account: Account, { provider }: Arrival): Promise<void> {
    this.rules.assertAllows(account.email, provider.id);
    if (await this.accounts.isDisabled(em, account)) throw new SignInRefusal('ACCOUNT_DISABLED', account.id);
    if (this.lockout.isLocked(account)) throw new SignInRefusal('ACCOUNT_LOCKED', account.id);
  }

  /** `holder` has the address that the provider gives now. */
  private async bringUpToDate(
    em: EntityManager,
    { account, identity }: Match,
    holder: Account | null,
    arrival: Arrival,
  ): Promise<void> {
    const { provider, person } = arrival;
    // Only a change at the provider moves the account. An address that SCIM, an admin or its owner chose stays.
    const isInStep = identity.email === normalizeEmail(account.email) && speaksFor(provider, account.email);
    const hasMoved = isInStep && person.isVouched && !holder;
    Object.assign(identity, {
      email: person.email ?? null,
      isVouched: person.isVouched,
      lastUsedAt: new Date(),
    });
    if (hasMoved) await this.directory.move(em, account, person.email!, arrival);
    if (hasMoved || (person.isVouched && holder === account))
      await this.directory.confirm(em, account, arrival);
    this.directory.setRole(em, account, person.role, arrival);
  }
}
