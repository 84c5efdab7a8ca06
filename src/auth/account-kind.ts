import type { Type } from '@nestjs/common';
import type { Account } from './account.entity.js';
import type { AccountPages } from './mounting/account-options.js';

/** Operations belong to this kind of account unless they are marked with `@ForAccount`. */
export const DEFAULT_KIND = 'user';

/** The kind of account that the services of one `AuthModule.forAccount` work on. */
export class AccountKind {
  constructor(
    readonly name: string,
    readonly entity: Type<Account>,
    readonly pages: AccountPages,
  ) {}
}
