import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import sql from 'sql-template-tag';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { invalidField } from '../../platform/errors/app-error.js';
import { FieldProblems } from '../../platform/errors/field-problems.js';
import { MailQueue } from '../../platform/mail/mail-queue.js';
import type { Account } from '../account.entity.js';
import { AccountKind } from '../account-kind.js';
import { AccountsService } from '../accounts.service.js';
import { ConfirmationService } from '../confirmation/confirmation.service.js';
import { normalizeEmail } from '../emails/email-address.js';
import { AccountHooks } from '../hooks/account-hooks.js';
import { discreetly } from '../links/discreetly.js';
import { MailedLinksService } from '../links/mailed-links.service.js';
import { PasswordHasher } from '../passwords/password-hasher.js';
import { type NewPassword, PasswordRules } from '../passwords/password-rules.js';
import { RateLimiter } from '../rate-limits/rate-limiter.js';
import { SessionGate } from '../sessions/session-gate.js';
import { ProviderRules } from '../sso/providers/provider-rules.js';
import type { Admission } from '../viewer.js';
import type { Visit } from '../visit.js';
import { columnValuesOf } from './profile-columns.js';

export interface Registration extends NewPassword {
  email: string;
  confirmUrl?: string | null;
  /** Values for the kind's own columns. */
  profile?: object;
  /** What the caller found wrong with the profile, to be reported with the rest. */
  problems?: FieldProblems;
  /** Values for the kind's unique columns, such as a phone number. */
  unique?: {
    values: object;
    /** Throws if they are taken, other than by this account. */
    check(em: EntityManager, accountId?: number): Promise<void>;
  };
}

/** A registration with the problems that can be seen without the database. */
interface Draft extends Registration {
  problems: FieldProblems;
  /** Whether the address is. */
  isWellFormed: boolean;
}

/** A registration that has passed its checks. */
interface SignUp extends Pick<Registration, 'profile' | 'unique'> {
  email: string;
  passwordHash: string;
}

type Stored = Omit<Admission, 'viewer'>;

@Injectable()
export class RegistrationService {
  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
    private readonly accounts: AccountsService,
    private readonly rules: PasswordRules,
    private readonly hasher: PasswordHasher,
    private readonly confirmation: ConfirmationService,
    private readonly links: MailedLinksService,
    private readonly gate: SessionGate,
    private readonly mail: MailQueue,
    private readonly settings: Settings,
    private readonly providerRules: ProviderRules,
    private readonly limiter: RateLimiter,
    private readonly hooks: AccountHooks,
  ) {}

  async register(registration: Registration, visit: Visit): Promise<Admission> {
    const target = this.confirmation.targetFor(registration.confirmUrl);
    this.providerRules.assertAllows(registration.email);
    await this.limiter.byAddress('REGISTER', visit);
    await this.limiter.byAccount('REGISTER', registration.email);
    const draft = this.draftOf(registration);
    // Before the address is looked up, so that a refusal is the same whether or not it has an account.
    if (draft.problems.found.length === 0) {
      const profile = { ...registration.profile, ...registration.unique?.values };
      await this.hooks.beforeRegistration(draft.email, profile, visit);
    }
    const signUp = await this.checked(draft, (email) => this.isTaken(email));
    signUp.passwordHash = (await this.storedHashOf(registration)) ?? signUp.passwordHash;
    const store = (): Promise<Admission> =>
      this.gate.signInAfter((em) => this.store(em, signUp, target, visit), 'registration', visit);
    const admission = await (this.confirmation.hidesTakenAddresses ? discreetly(store) : store());
    // The caller sees what they gave, also where it waits for the link.
    Object.assign(admission.account, signUp.unique?.values);
    return admission;
  }

  /** For an operator, who vouches for the address: confirmed, with no mail and no session. */
  async createConfirmed(registration: Registration): Promise<Account> {
    const isTaken = async (email: string): Promise<boolean> =>
      (await this.accounts.findByEmail(email)) !== null;
    const { email, passwordHash, profile, unique } = await this.checked(this.draftOf(registration), isTaken);
    return this.database.transaction(async (em) => {
      await unique?.check(em);
      const values = { ...profile, ...unique?.values, email, passwordHash, confirmedAt: new Date() };
      return this.accounts.insert(em, values);
    });
  }

  private draftOf(registration: Registration): Draft {
    const { problems = new FieldProblems() } = registration;
    const email = normalizeEmail(registration.email);
    this.rules.check(problems, registration);
    const isWellFormed = this.accounts.checkEmailFormat(problems, email);
    return { ...registration, email, problems, isWellFormed };
  }

  private async checked(draft: Draft, isTaken: (email: string) => Promise<boolean>): Promise<SignUp> {
    const { email, password, profile, unique, problems, isWellFormed } = draft;
    if (isWellFormed && (await isTaken(email))) problems.add('email', 'TAKEN');
    problems.throwIfAny();
    return { email, passwordHash: await this.hasher.hash(password), profile, unique };
  }

  private async isTaken(email: string): Promise<boolean> {
    // Even the look-up takes longer for an address that has an account.
    if (this.confirmation.hidesTakenAddresses) return false;
    const holder = await this.accounts.findByEmail(email);
    return holder !== null && this.refusesAddressOf(holder);
  }

  /** A form that is sent twice is no rival of itself, so it shares the hash of the account that it made. */
  private async storedHashOf({ email, password }: Registration): Promise<string | null | undefined> {
    // Strict mode asks for the password in any case, and must not take longer for an address that has an account.
    if (this.settings.AUTH_CONFIRMATION !== 'required' || this.settings.AUTH_STRICT) return undefined;
    const holder = await this.accounts.findByEmail(email);
    if (!holder) return undefined;
    const { matches } = await this.hasher.verify(password, holder.passwordHash);
    return matches ? holder.passwordHash : undefined;
  }

  private refusesAddressOf(holder: Account): boolean {
    return !this.gate.awaitsConfirmation(holder) && !this.confirmation.hidesTakenAddresses;
  }

  private async store(em: EntityManager, signUp: SignUp, target: string, visit: Visit): Promise<Stored> {
    const holder = await this.accounts.lockAddress(em, signUp.email);
    if (holder && this.refusesAddressOf(holder)) throw invalidField('email', 'TAKEN');
    // An exception for the holder's own values would tell that there is a holder.
    await signUp.unique?.check(em, this.confirmation.hidesTakenAddresses ? undefined : holder?.id);
    if (!holder) return this.create(em, signUp, target, visit);

    const { email, passwordHash, profile, unique } = signUp;
    const isMailed = !(await this.accounts.isDisabled(em, holder));
    if (isMailed && holder.confirmedAt) {
      this.mail.enqueue(em, { name: 'alreadyRegistered', to: holder.email, language: visit.acceptLanguage });
    } else if (isMailed) {
      const values = columnValuesOf(em, this.kind.entity, { ...profile, ...unique?.values });
      const registration = { passwordHash, profile: values };
      this.links.send(em, { purpose: 'confirmation', account: holder, target, registration }, visit);
    }
    const standIn = Object.assign(new this.kind.entity(), profile, { email, id: await this.unusedId(em) });
    return { account: standIn, isStandIn: true };
  }

  private async create(em: EntityManager, signUp: SignUp, target: string, visit: Visit): Promise<Stored> {
    const { email, passwordHash, profile, unique } = signUp;
    // A number that is taken after one registration, and not after another, would tell which one was stored.
    const waiting = this.confirmation.hidesTakenAddresses ? { ...unique?.values } : {};
    const stored = this.confirmation.hidesTakenAddresses ? { ...profile } : { ...profile, ...unique?.values };
    const account = await this.accounts.insert(em, { ...stored, email, passwordHash }, visit, 'self');
    const link = { purpose: 'confirmation', account, target } as const;
    if (this.gate.awaitsConfirmation(account)) {
      const registration = {
        storedProperties: Object.keys(stored),
        profile: columnValuesOf(em, this.kind.entity, waiting),
      };
      this.links.send(em, { ...link, registration }, visit);
    } else if (this.settings.AUTH_CONFIRMATION !== 'off') {
      this.links.send(em, link, visit);
    }
    return { account };
  }

  /** The id that a new account would have got. The holder's own would tie its address to its name and posts. */
  private async unusedId(em: EntityManager): Promise<number> {
    const table = `"${em.getMetadata(this.kind.entity).tableName}"`;
    const next = sql`select nextval(pg_get_serial_sequence(${table}, 'id')) as id`;
    return (await this.database.row<{ id: number }>(next, em))!.id;
  }
}
