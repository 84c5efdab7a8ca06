import { Injectable } from '@nestjs/common';
import { AccountsService } from '../../auth/accounts.service.js';
import { DataExportService } from '../../auth/data-export/data-export.service.js';
import { UsageError } from '../../platform/errors/usage-error.js';

/** A user's export, for an operator. */
@Injectable()
export class UserExport {
  constructor(
    private readonly accounts: AccountsService,
    private readonly exports: DataExportService,
  ) {}

  async of(email: string): Promise<string> {
    const user = await this.accounts.findByEmail(email);
    if (!user) throw new UsageError(`No user has the address ${email}.`);
    return this.exports.forOperator(user);
  }
}
