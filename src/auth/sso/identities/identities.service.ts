import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { Database } from '../../../platform/database/database.js';
import { notFound } from '../../../platform/errors/app-error.js';
import { Account } from '../../account.entity.js';
import { AccountKind } from '../../account-kind.js';
import { AccountsService } from '../../accounts.service.js';
import { awaitsInvitation } from '../../administration/invitations.service.js';
import { AuditTrail } from '../../audit/audit-trail.js';
import { SecurityNotices } from '../../audit/security-notices.js';
import { SensitiveChanges } from '../../reauthentication/sensitive-changes.js';
import { SessionsService } from '../../sessions/sessions.service.js';
import type { Viewer } from '../../viewer.js';
import type { Visit } from '../../visit.js';
import type { Arrival } from './arrival.js';
import { SignInRefusal } from './arrival.js';
import { SsoIdentity } from './sso-identity.entity.js';
import { WaysIn } from './ways-in.js';

/** Links, lists and unlinks an account's identities. */
@Injectable()
export class IdentitiesService {
  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
    private readonly accounts: AccountsService,
    private readonly sensitive: SensitiveChanges,
    private readonly waysIn: WaysIn,
    private readonly sessions: SessionsService,
    private readonly notices: SecurityNotices,
    private readonly audit: AuditTrail,
  ) {}

  list(account: Account, em = this.database.orm.em.fork()): Promise<SsoIdentity[]> {
    return em.find(SsoIdentity, this.kind.ownerOf(account), { orderBy: { createdAt: 'asc', id: 'asc' } });
  }

  /** For an account that was there before. The caller holds its row lock. */
  async join(em: EntityManager, account: Account, arrival: Arrival): Promise<SsoIdentity> {
    const { provider, person, visit } = arrival;
    const earlier = await em.findOne(SsoIdentity, { ...this.kind.ownerOf(account), provider: provider.id });
    // A directory gives a leaver's address to a newcomer, who must not get the leaver's account with it.
    if (earlier?.issuer === person.issuer) throw new SignInRefusal('SSO_OTHER_IDENTITY', account.id);
    if (earlier) await em.remove(earlier).flush();

    // An account that was made for someone, and waits for them, has no owner to warn yet.
    if (awaitsInvitation(account)) return this.link(em, account, arrival);
    this.notices.send(em, 'IDENTITY_LINKED', { account, visit, detail: provider.id });
    return this.create(em, account, arrival);
  }

  link(em: EntityManager, account: Account, arrival: Arrival): SsoIdentity {
    const { provider, visit } = arrival;
    this.audit.record(em, 'IDENTITY_LINKED', { accountId: account.id, visit, detail: provider.id });
    return this.create(em, account, arrival);
  }

  unlink(viewer: Viewer, id: string, visit: Visit): Promise<void> {
    return this.sensitive.run(viewer, async (em, account) => {
      // Compared here, since PostgreSQL would fail on an id that is no UUID.
      const identity = (await this.list(account, em)).find((own) => own.id === id);
      if (!identity) throw notFound(id);
      em.remove(identity);
      if (this.waysIn.opens(identity, account)) await this.waysIn.assertAnyLeft(em, account);
      await this.sessions.endAll(em, account.id, {
        ssoProvider: identity.provider,
        id: { $ne: viewer.sessionId },
      });
      this.notices.send(em, 'IDENTITY_UNLINKED', { account, visit, detail: identity.provider });
    });
  }

  /** For an operator, when a provider has given someone a new subject. Resolves to whether there was one. */
  unlinkProvider(accountId: number, provider: string): Promise<boolean> {
    return this.database.transaction(async (em) => {
      const account = await this.accounts.lock(em, accountId);
      const removed = await em.nativeDelete(SsoIdentity, { ...this.kind.ownerOf(account), provider });
      if (removed === 0) return false;
      await this.sessions.endAll(em, accountId, { ssoProvider: provider });
      this.notices.send(em, 'IDENTITY_UNLINKED', { account, detail: provider });
      return true;
    });
  }

  private create(em: EntityManager, account: Account, { provider, person }: Arrival): SsoIdentity {
    const { issuer, subject, email, isVouched } = person;
    const owner = this.kind.ownerOf(account);
    return em.create(SsoIdentity, { ...owner, provider: provider.id, issuer, subject, email, isVouched });
  }
}
