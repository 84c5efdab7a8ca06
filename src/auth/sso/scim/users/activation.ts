import { DisabledAccount } from '../../../administration/disabled-account.entity.js';
import type { ScimServices } from '../scim-services.js';
import { ScimUser } from '../scim-user.entity.js';
import type { LockedUser } from './locked-user.js';

/** Disables and enables an account as its provider says. */
export class Activation {
  constructor(private readonly services: ScimServices) {}

  async setState(user: LockedUser, state: ScimUser['state']): Promise<void> {
    const { disabling } = this.services;
    const { em, account, record, visit } = user;
    if (record.state !== state) account.updatedAt = new Date();
    record.state = state;
    if (state !== 'active') await disabling.disableLocked(em, account, visit);
    else if (await this.mayEnable(user)) await disabling.enableLocked(em, account, visit);
  }

  /** Okta sends `active: true` with every update. That overrules neither an admin nor another provider. */
  private async mayEnable({ em, account, record }: LockedUser): Promise<boolean> {
    const { kind, rules } = this.services;
    const owner = kind.ownerOf(account);
    if ((await em.count(DisabledAccount, { ...owner, isByScim: true })) === 0) return false;
    const others = rules.providers.filter(({ id, scimToken }) => scimToken && id !== record.provider);
    const provider = others.map(({ id }) => id);
    return (await em.count(ScimUser, { ...owner, provider, state: { $ne: 'active' } })) === 0;
  }
}
