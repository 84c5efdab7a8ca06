import { type EntityManager, LockMode } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { Settings } from '../platform/config/settings.js';
import { advisoryLock } from '../platform/database/advisory-lock.js';
import { constraintsOf, withConstraints } from '../platform/database/constraints.js';
import { Database } from '../platform/database/database.js';
import { notFound } from '../platform/errors/app-error.js';
import type { FieldProblems } from '../platform/errors/field-problems.js';
import type { Account } from './account.entity.js';
import { AccountKind } from './account-kind.js';
import { DisabledAccount } from './administration/disabled-account.entity.js';
import { AuditTrail } from './audit/audit-trail.js';
import { isOneAddress, MAX_EMAIL_LENGTH, withUnicodeDomain } from './emails/email-address.js';
import { EmailSpellings } from './emails/email-spellings.js';
import { AccountRegistered } from './hooks/account-events.js';
import { AccountHooks } from './hooks/account-hooks.js';
import type { Visit } from './visit.js';

type EmailColumn = 'email' | 'unconfirmedEmail';

/** Finds, locks and stores the accounts of one kind. */
@Injectable()
export class AccountsService {
  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
    private readonly spellings: EmailSpellings,
    private readonly settings: Settings,
    private readonly audit: AuditTrail,
    private readonly hooks: AccountHooks,
  ) {}

  find(id: number): Promise<Account | null> {
    return this.database.orm.em.fork().findOne(this.kind.entity, { id });
  }

  /** Takes the address as it was typed. */
  findByEmail(email: string): Promise<Account | null> {
    return this.bestMatch(this.database.orm.em.fork(), 'email', email);
  }

  /** Every change to an account starts here, so that concurrent changes take turns. */
  async lock(em: EntityManager, id: number): Promise<Account> {
    const account = await this.lockIfPresent(em, id);
    if (!account) throw notFound(id);
    return account;
  }

  lockIfPresent(em: EntityManager, id: number): Promise<Account | null> {
    return em.findOne<Account>(this.kind.entity, { id }, { lockMode: LockMode.PESSIMISTIC_WRITE });
  }

  /** Takes the address as it was typed. */
  lockByEmail(em: EntityManager, email: string, column: EmailColumn = 'email'): Promise<Account | null> {
    return this.bestMatch(em, column, email, LockMode.PESSIMISTIC_WRITE);
  }

  /** Claims on one normalised address take turns, even while it has no row to lock. Resolves to its account. */
  async lockAddress(em: EntityManager, email: string): Promise<Account | null> {
    await this.database.rows(advisoryLock(`register ${this.kind.name} ${email}`), em);
    return this.lockByEmail(em, email);
  }

  async isDisabled(em: EntityManager, account: Account): Promise<boolean> {
    return (await em.count(DisabledAccount, this.kind.ownerOf(account))) > 0;
  }

  /** Whether a normalised address is well formed. */
  checkEmailFormat(problems: FieldProblems, email: string): boolean {
    if (!email) problems.add('email', 'BLANK');
    else if (email.length > MAX_EMAIL_LENGTH) problems.add('email', 'TOO_LONG', { max: MAX_EMAIL_LENGTH });
    else if (!isOneAddress(email) || !this.matchesPattern(email)) problems.add('email', 'INVALID_EMAIL');
    else return true;
    return false;
  }

  async checkNewEmail(problems: FieldProblems, email: string): Promise<void> {
    if (!this.checkEmailFormat(problems, email)) return;
    if (await this.findByEmail(email)) problems.add('email', 'TAKEN');
  }

  async insert(
    em: EntityManager,
    values: Partial<Account>,
    visit?: Visit,
    by: AccountRegistered['by'] = 'admin',
  ): Promise<Account> {
    const account = Object.assign(new this.kind.entity(), values);
    await this.flush(em.persist(account));
    this.audit.record(em, 'ACCOUNT_CREATED', { accountId: account.id, visit, detail: account.email });
    this.hooks.publish(em, AccountRegistered, { account, visit }, by);
    return account;
  }

  /** Saves an account, whose address or other unique values someone else may have taken since it was checked. */
  flush(em: EntityManager): Promise<void> {
    return withConstraints(em.flush(), constraintsOf(em.getMetadata(this.kind.entity)));
  }

  // An operator may have written a domain either way.
  private matchesPattern(email: string): boolean {
    const pattern = this.settings.AUTH_EMAIL_PATTERN;
    return pattern.test(email) || pattern.test(withUnicodeDomain(email));
  }

  private async bestMatch(
    em: EntityManager,
    column: EmailColumn,
    email: string,
    lockMode?: LockMode.PESSIMISTIC_WRITE,
  ): Promise<Account | null> {
    const spellings = this.spellings.of(email);
    const where = { [column]: { $in: spellings } };
    const accounts = await em.find<Account>(this.kind.entity, where, { lockMode, orderBy: { id: 'asc' } });
    const rank = (account: Account): number => spellings.indexOf(account[column]!);
    return accounts.toSorted((one, other) => rank(one) - rank(other))[0] ?? null;
  }
}
