import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { Settings } from '../../../platform/config/settings.js';
import { Database } from '../../../platform/database/database.js';
import { forbidden } from '../../../platform/errors/app-error.js';
import { Account } from '../../account.entity.js';
import { ConfirmationService } from '../../confirmation/confirmation.service.js';
import { AccountHooks } from '../../hooks/account-hooks.js';
import { MailedLinksService } from '../../links/mailed-links.service.js';
import { RateLimiter } from '../../rate-limits/rate-limiter.js';
import { ProviderRules } from '../providers/provider-rules.js';
import type { Arrival } from './arrival.js';
import { DirectoryAccounts } from './directory-accounts.js';

/** Makes the account of a person who has none. */
@Injectable()
export class FirstSignIns {
  constructor(
    private readonly database: Database,
    private readonly directory: DirectoryAccounts,
    private readonly rules: ProviderRules,
    private readonly confirmation: ConfirmationService,
    private readonly links: MailedLinksService,
    private readonly limiter: RateLimiter,
    private readonly hooks: AccountHooks,
    private readonly settings: Settings,
  ) {}

  async check({ provider, person, visit }: Arrival): Promise<void> {
    const { email, isVouched } = person;
    if (!provider.createAccounts) throw forbidden('SSO_NO_ACCOUNT');
    if (!email) throw forbidden('SSO_NO_ADDRESS');
    this.rules.assertAllows(email, provider.id);
    if (!isVouched) {
      // Its link could not tell the mailbox's owner from the provider's user, who would have no session to show.
      if (this.settings.AUTH_CONFIRMATION === 'required') throw forbidden('SSO_ADDRESS_UNPROVEN');
      // Anyone may give any address to a public provider, so this is a registration like another.
      await this.limiter.byAddress('REGISTER', visit);
      await this.limiter.byAccount('REGISTER', email);
    }
    const profile = this.directory.profileOf(this.database.orm.em, person);
    await this.hooks.beforeRegistration(email, { ...profile }, visit);
  }

  /** After `check`, and under the address's lock. */
  async createAccount(em: EntityManager, arrival: Arrival): Promise<Account> {
    const { person, visit } = arrival;
    const account = await this.directory.create(em, { ...person, email: person.email! }, arrival);
    if (!person.isVouched && this.settings.AUTH_CONFIRMATION !== 'off') {
      const target = this.confirmation.targetFor(undefined);
      this.links.send(em, { purpose: 'confirmation', account, target }, visit);
    }
    return account;
  }
}
