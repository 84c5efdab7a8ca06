import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { forbidden } from '../../../platform/errors/app-error.js';
import { Account } from '../../account.entity.js';
import { AccountKind } from '../../account-kind.js';
import { Mount } from '../../mounting/mount.js';
import { Passkey } from '../../passkeys/passkey.entity.js';
import { ProviderRules } from '../providers/provider-rules.js';
import { SsoIdentity } from './sso-identity.entity.js';

/** Keeps an account from removing the last thing that it can sign in with. */
@Injectable()
export class WaysIn {
  constructor(
    private readonly kind: AccountKind,
    private readonly mount: Mount,
    private readonly rules: ProviderRules,
  ) {}

  /** Throws, and so undoes the removal, if none is left. */
  async assertAnyLeft(em: EntityManager, account: Account): Promise<void> {
    await em.flush();
    if (await this.hasOwn(em, account)) return;
    const identities = await em.find(SsoIdentity, this.kind.ownerOf(account));
    if (!identities.some((identity) => this.opens(identity, account))) throw forbidden('LAST_WAY_IN');
  }

  opens({ provider, issuer }: SsoIdentity, { email }: Account): boolean {
    return this.rules.find(provider)?.issuer === issuer && this.rules.allows(email, provider);
  }

  private async hasOwn(em: EntityManager, account: Account): Promise<boolean> {
    if (!this.rules.allows(account.email)) return false;
    if (account.passwordHash && this.mount.offers('login')) return true;
    return this.mount.offers('passkeyLogin') && (await em.count(Passkey, this.kind.ownerOf(account))) > 0;
  }
}
