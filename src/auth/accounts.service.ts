import { type EntityManager, LockMode } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { Settings } from '../config/settings.js';
import { withConstraints } from '../database/constraints.js';
import { Database } from '../database/database.js';
import { notFound } from '../errors/app-error.js';
import type { FieldProblems } from '../errors/field-problems.js';
import type { Account } from './account.entity.js';
import { AccountKind } from './account-kind.js';
import { AuditTrail } from './audit/audit-trail.js';
import type { Visit } from './visit.js';

export const MAX_EMAIL_LENGTH = 254;
// Whatever AUTH_EMAIL_PATTERN allows, an address must be one address in a mail header.
const ONE_ADDRESS = /^[^@\s\p{Cc}<>(),;:"\\[\]]+@[^@\s\p{Cc}<>(),;:"\\[\]]+$/u;

export function normalizeEmail(email: string): string {
  return email.trim().toLowerCase();
}

export function isOneAddress(email: string): boolean {
  return ONE_ADDRESS.test(email);
}

/** Finds, locks and stores the accounts of one kind. */
@Injectable()
export class AccountsService {
  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
    private readonly settings: Settings,
    private readonly audit: AuditTrail,
  ) {}

  find(where: { id: number } | { email: string }): Promise<Account | null> {
    return this.database.orm.em.fork().findOne(this.kind.entity, where);
  }

  /** Every change to an account starts here, so that concurrent changes take turns. */
  async lock(em: EntityManager, id: number): Promise<Account> {
    const account = await this.lockIfAny(em, { id });
    if (!account) throw notFound(id);
    return account;
  }

  lockIfAny(
    em: EntityManager,
    where: Partial<Pick<Account, 'id' | 'email' | 'unconfirmedEmail'>>,
  ): Promise<Account | null> {
    return em.findOne(this.kind.entity, where, { lockMode: LockMode.PESSIMISTIC_WRITE });
  }

  async checkNewEmail(problems: FieldProblems, email: string): Promise<void> {
    if (!email) problems.add('email', 'BLANK');
    else if (email.length > MAX_EMAIL_LENGTH) problems.add('email', 'TOO_LONG', { max: MAX_EMAIL_LENGTH });
    else if (!isOneAddress(email) || !this.settings.AUTH_EMAIL_PATTERN.test(email))
      problems.add('email', 'INVALID_EMAIL');
    else if (await this.find({ email })) problems.add('email', 'TAKEN');
  }

  async insert(em: EntityManager, values: Partial<Account>, visit?: Visit): Promise<Account> {
    const account = Object.assign(new this.kind.entity(), values);
    await this.flush(em.persist(account));
    this.audit.record(em, 'ACCOUNT_CREATED', { accountId: account.id, visit, detail: account.email });
    return account;
  }

  /** Saves a new or changed address, which someone else may have taken since it was checked. */
  flush(em: EntityManager): Promise<void> {
    const { tableName } = em.getMetadata(this.kind.entity);
    return withConstraints(em.flush(), {
      [`${tableName}_email_unique`]: { field: 'email', reason: 'TAKEN' },
    });
  }
}
