import { Injectable } from '@nestjs/common';
import { Settings } from '../../config/settings.js';
import { Database } from '../../database/database.js';
import { FieldProblems } from '../../errors/field-problems.js';
import type { Account } from '../account.entity.js';
import { AccountsService, normalizeEmail } from '../accounts.service.js';
import { ConfirmationService } from '../confirmation/confirmation.service.js';
import { MailedLinksService } from '../links/mailed-links.service.js';
import { PasswordHasher } from '../passwords/password-hasher.js';
import { type NewPassword, PasswordRules } from '../passwords/password-rules.js';
import { RateLimiter } from '../rate-limits/rate-limiter.js';
import { SessionsService } from '../sessions/sessions.service.js';
import type { Admission } from '../viewer.js';
import type { Visit } from '../visit.js';

export interface Registration extends NewPassword {
  email: string;
  confirmUrl?: string | null;
  /** Values for the kind's own columns. */
  profile?: object;
  /** What the caller found wrong with the profile, to be reported with the rest. */
  problems?: FieldProblems;
}

@Injectable()
export class RegistrationService {
  constructor(
    private readonly database: Database,
    private readonly accounts: AccountsService,
    private readonly rules: PasswordRules,
    private readonly hasher: PasswordHasher,
    private readonly confirmation: ConfirmationService,
    private readonly links: MailedLinksService,
    private readonly sessions: SessionsService,
    private readonly settings: Settings,
    private readonly limiter: RateLimiter,
  ) {}

  async register(registration: Registration, visit: Visit): Promise<Admission> {
    const target = this.confirmation.targetFor(registration.confirmUrl);
    await this.limiter.byAddress('REGISTER', visit);
    await this.limiter.byAccount('REGISTER', normalizeEmail(registration.email));
    const values = await this.checkedValues(registration);
    return this.database.transaction(async (em) => {
      const account = await this.accounts.insert(em, values, visit);
      if (this.settings.AUTH_CONFIRMATION !== 'off')
        this.links.send(em, { purpose: 'confirmation', account, target }, visit);
      return {
        account,
        viewer: this.confirmation.blocksSignIn(account)
          ? null
          : await this.sessions.start(em, account, visit),
      };
    });
  }

  /** For an operator, who vouches for the address: confirmed, with no mail and no session. */
  async createConfirmed(registration: Registration): Promise<Account> {
    const values = await this.checkedValues(registration);
    return this.database.transaction((em) =>
      this.accounts.insert(em, { ...values, confirmedAt: new Date() }),
    );
  }

  private async checkedValues(registration: Registration): Promise<Partial<Account>> {
    const { problems = new FieldProblems(), profile, password } = registration;
    const email = normalizeEmail(registration.email);
    await this.accounts.checkNewEmail(this.rules.check(problems, registration), email);
    problems.throwIfAny();
    return { ...profile, email, passwordHash: await this.hasher.hash(password) };
  }
}
