import type { Account } from '../account.entity.js';
import type { Visit } from '../visit.js';
import type { AccountData } from './account-data.js';

/** What an account proved to get its session. */
export type SignInMethod = 'password' | 'passkey' | 'sso' | 'registration' | 'confirmation';

export interface AccountFacts<Of extends Account = Account> {
  kind: string;
  account: AccountData<Of>;
  visit?: Visit;
}

/** Something that has happened to an account of any kind. */
export abstract class AccountEvent<Of extends Account = Account> {
  /** `user`, or the name given to `AuthModule.forAccount`. Each kind numbers its accounts from 1. */
  readonly kind: string;
  readonly account: AccountData<Of>;
  /** Absent for a command. */
  readonly visit?: Visit;

  constructor({ kind, account, visit }: AccountFacts<Of>) {
    this.kind = kind;
    this.account = account;
    this.visit = visit;
  }
}

export class AccountRegistered<Of extends Account = Account> extends AccountEvent<Of> {
  constructor(
    facts: AccountFacts<Of>,
    /** `admin` for `userCreate`, an invitation and `airside users create`; `provider` for single sign-on and SCIM. */
    readonly by: 'self' | 'admin' | 'provider',
  ) {
    super(facts);
  }
}

/** The account has proved an address for the first time, or an admin has vouched for it. */
export class AccountConfirmed<Of extends Account = Account> extends AccountEvent<Of> {}

export class AccountEmailChanged<Of extends Account = Account> extends AccountEvent<Of> {
  constructor(
    facts: AccountFacts<Of>,
    readonly previousEmail: string,
  ) {
    super(facts);
  }
}

export class AccountSignedIn<Of extends Account = Account> extends AccountEvent<Of> {
  constructor(
    facts: AccountFacts<Of>,
    readonly method: SignInMethod,
  ) {
    super(facts);
  }
}

export class AccountPasswordChanged<Of extends Account = Account> extends AccountEvent<Of> {
  constructor(
    facts: AccountFacts<Of>,
    /** `registration` when a repeated registration of an unconfirmed address is confirmed. */
    readonly cause: 'change' | 'reset' | 'registration',
  ) {
    super(facts);
  }
}

export class AccountDisabled<Of extends Account = Account> extends AccountEvent<Of> {}

export class AccountEnabled<Of extends Account = Account> extends AccountEvent<Of> {}

export class AccountDeleted<Of extends Account = Account> extends AccountEvent<Of> {}
