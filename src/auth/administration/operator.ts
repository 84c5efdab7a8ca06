import { type INestApplicationContext, Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database.js';
import { UsageError } from '../../platform/errors/usage-error.js';
import type { Account } from '../account.entity.js';
import { AccountKind } from '../account-kind.js';
import { AccountsService } from '../accounts.service.js';
import { DataExportService } from '../data-export/data-export.service.js';
import { IdentitiesService } from '../sso/identities/identities.service.js';
import { ProviderRules } from '../sso/providers/provider-rules.js';
import { DisablingService } from './disabling.service.js';
import { RecoveryService } from './recovery.service.js';

/** What commands can do to the accounts of one kind, whichever operations are mounted. */
@Injectable()
export class Operator {
  constructor(
    readonly disabling: DisablingService,
    readonly recovery: RecoveryService,
    readonly identities: IdentitiesService,
    readonly providerRules: ProviderRules,
    readonly exports: DataExportService,
    private readonly kind: AccountKind,
    private readonly database: Database,
    private readonly accounts: AccountsService,
  ) {}

  static of(app: INestApplicationContext, kind: string): Operator {
    const operators = app.get(Operator, { each: true });
    const found = operators.find((operator) => operator.kind.name === kind);
    if (found) return found;
    const names = operators.map((operator) => operator.kind.name).sort();
    throw new UsageError(`--kind must be one of ${names.join(', ')}.`);
  }

  async find(email: string): Promise<Account> {
    const account = await this.accounts.findByEmail(email);
    if (!account) throw new UsageError(`No ${this.kind.name} has the address ${JSON.stringify(email)}.`);
    return account;
  }

  isDisabled(account: Account): Promise<boolean> {
    return this.accounts.isDisabled(this.database.orm.em.fork(), account);
  }
}
