import type { Type } from '@nestjs/common';
import type { Account } from './account.entity.js';
import type { AccountPages, AdministeredBy } from './mounting/account-options.js';

/** Operations belong to this kind of account unless they are marked with `@ForAccount`. */
export const DEFAULT_KIND = 'user';

/** How the tables that all kinds share name an account. */
export interface Owner {
  kind: string;
  accountId: number;
}

/** The kind of account that the services of one `AuthModule.forAccount` work on. */
export class AccountKind {
  constructor(
    readonly name: string,
    readonly entity: Type<Account>,
    readonly pages: AccountPages,
    readonly administeredBy?: AdministeredBy,
  ) {}

  ownerOf({ id }: Pick<Account, 'id'>): Owner {
    return { kind: this.name, accountId: id };
  }
}
