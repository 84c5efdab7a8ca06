import { Injectable } from '@nestjs/common';
import { invalidField } from '../../errors/app-error.js';
import { AccountsService } from '../accounts.service.js';
import { PasswordHasher } from './password-hasher.js';

/** A session alone is not enough for the changes that would let a thief keep an account. */
@Injectable()
export class CurrentPasswordService {
  constructor(
    private readonly accounts: AccountsService,
    private readonly hasher: PasswordHasher,
  ) {}

  async verify(accountId: number, currentPassword: string): Promise<void> {
    const account = await this.accounts.find({ id: accountId });
    if (!(await this.hasher.matches(currentPassword, account?.passwordHash))) {
      throw invalidField('currentPassword', 'WRONG_PASSWORD');
    }
  }
}
