import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import sql from 'sql-template-tag';
import { Database } from '../../platform/database/database.js';
import { AccessRevoker } from '../access-revoker.js';
import type { Account } from '../account.entity.js';
import { AccountKind } from '../account-kind.js';
import { AuditTrail } from '../audit/audit-trail.js';
import { AccountPasswordChanged } from '../hooks/account-events.js';
import { AccountHooks } from '../hooks/account-hooks.js';
import type { FirstRegistration, RepeatedRegistration } from '../links/account-token.entity.js';
import { LockoutService } from '../lockout/lockout.service.js';
import type { Visit } from '../visit.js';
import { blankValuesOf, saveColumnValues } from './profile-columns.js';

// A password is checked against each, at a bcrypt apiece.
const MAX_REPEATS_READ = 3;

/** The registrations of an account whose address is not confirmed. */
export interface Competitors {
  /** Absent unless the account was registered under required confirmation. */
  first?: FirstRegistration;
  /** The latest few. */
  repeats: RepeatedRegistration[];
}

/** Reads the registrations that wait in an account's confirmation tokens, and carries one of them out. */
@Injectable()
export class PendingRegistrations {
  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
    private readonly lockout: LockoutService,
    private readonly revoker: AccessRevoker,
    private readonly audit: AuditTrail,
    private readonly hooks: AccountHooks,
  ) {}

  async of(accountId: number): Promise<Competitors> {
    const registrations = sql`
      select registration from account_tokens where kind = ${this.kind.name} and account_id = ${accountId}`;
    const [first] = await this.database.priorityRows<{ registration: FirstRegistration }>(
      sql`${registrations} and registration -> 'storedProperties' is not null`,
    );
    const repeats = await this.database.priorityRows<{ registration: RepeatedRegistration }>(
      sql`${registrations} and registration -> 'passwordHash' is not null
          order by expires_at desc limit ${MAX_REPEATS_READ}`,
    );
    return { first: first?.registration, repeats: repeats.map(({ registration }) => registration) };
  }

  /** Gives a locked account to whoever registered it again. Whoever had it before keeps no way in. */
  async handOver(
    em: EntityManager,
    account: Account,
    { first, repeat }: { first?: FirstRegistration; repeat: RepeatedRegistration },
    visit: Visit,
  ): Promise<void> {
    const isNewPassword = account.passwordHash !== repeat.passwordHash;
    account.passwordHash = repeat.passwordHash;
    account.unconfirmedEmail = null;
    await this.lockout.lift(em, account);
    await this.revoker.revokeAll(em, account, visit);
    this.audit.record(em, 'PASSWORD_CHANGED', { accountId: account.id, visit, detail: 'registered again' });
    const blanks = blankValuesOf(em, this.kind.entity, first?.storedProperties ?? []);
    await saveColumnValues(em, account, { ...blanks, ...repeat.profile });
    if (isNewPassword) this.hooks.publish(em, AccountPasswordChanged, { account, visit }, 'registration');
  }
}
