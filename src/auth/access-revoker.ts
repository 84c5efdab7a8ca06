import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { Account } from './account.entity.js';
import { AccountKind } from './account-kind.js';
import { ApiKey } from './api-keys/api-key.entity.js';
import { AuditTrail } from './audit/audit-trail.js';
import { Challenges } from './challenges/challenges.js';
import { normalizeEmail } from './emails/email-address.js';
import { MailedLinksService } from './links/mailed-links.service.js';
import { SessionsService } from './sessions/sessions.service.js';
import { SsoIdentity } from './sso/identities/sso-identity.entity.js';
import { ProviderRules } from './sso/providers/provider-rules.js';
import { speaksFor } from './sso/providers/sso-providers.js';
import type { Visit } from './visit.js';

/** Takes back what an account has handed out. The caller holds the account's row lock. */
@Injectable()
export class AccessRevoker {
  constructor(
    private readonly kind: AccountKind,
    private readonly sessions: SessionsService,
    private readonly links: MailedLinksService,
    private readonly challenges: Challenges,
    private readonly providerRules: ProviderRules,
    private readonly audit: AuditTrail,
  ) {}

  /** Its sessions, and the sign-ins that wait for their second step. */
  async endSessions(em: EntityManager, accountId: number): Promise<void> {
    await this.sessions.endAll(em, accountId);
    await this.challenges.revokeAll(em, accountId);
  }

  /** Its mailed links as well, which could lead to a session. */
  async endSignIns(em: EntityManager, accountId: number): Promise<void> {
    await this.endSessions(em, accountId);
    await this.links.revoke(em, accountId);
  }

  /** Its API keys and the identities that were linked to it as well, for when whoever had the password must keep no way in. */
  async revokeAll(em: EntityManager, { id: accountId, email }: Account, visit?: Visit): Promise<void> {
    await this.endSignIns(em, accountId);
    for (const key of await em.find(ApiKey, { kind: this.kind.name, accountId })) {
      em.remove(key);
      this.audit.record(em, 'API_KEY_REVOKED', { accountId, visit, detail: key.name });
    }
    for (const identity of await em.find(SsoIdentity, { kind: this.kind.name, accountId })) {
      if (this.ownsAddress(identity, email)) continue;
      await em.nativeDelete(SsoIdentity, { id: identity.id });
      this.audit.record(em, 'IDENTITY_UNLINKED', { accountId, visit, detail: identity.provider });
    }
  }

  /** Whether its provider has said so, and still speaks for the domain. */
  private ownsAddress(identity: SsoIdentity, email: string): boolean {
    const provider = this.providerRules.find(identity.provider);
    if (!provider || !speaksFor(provider, email)) return false;
    return identity.isVouched && identity.email === normalizeEmail(email);
  }
}
