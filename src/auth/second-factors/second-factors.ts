import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import sql, { type Sql } from 'sql-template-tag';
import { Settings } from '../../platform/config/settings.js';
import type { Account } from '../account.entity.js';
import { AccountKind } from '../account-kind.js';
import { Passkey } from '../passkeys/passkey.entity.js';
import { ProviderRules } from '../sso/providers/provider-rules.js';
import { TotpFactor } from '../totp/totp-factor.entity.js';

export type SecondFactorType = 'TOTP' | 'PASSKEY';

export interface SecondFactorsSummary {
  totp: boolean;
  recoveryCodesLeft: number;
  passkeys: number;
  required: boolean;
}

/** Which second factors an account has, and whether it must have one. */
@Injectable()
export class SecondFactors {
  constructor(
    private readonly kind: AccountKind,
    private readonly rules: ProviderRules,
    private readonly settings: Settings,
  ) {}

  /** Not of a caller who came through a provider that is trusted for it. */
  isRequiredOf(account: Account | { role: string | null }, ssoProvider?: string | null): boolean {
    if (this.rules.isTrusted(ssoProvider)) return false;
    const { AUTH_SECOND_FACTOR: requiredOf } = this.settings;
    if (requiredOf === 'admins') return 'role' in account && account.role === 'ADMIN';
    return requiredOf === 'everyone';
  }

  /**
   * A condition for the statement that authenticates a request, on the account with this id.
   * The account must enrol if it holds and `isRequiredOf` does. While nobody needs a factor, it costs nothing.
   */
  lacksFactorSql(accountId: Sql): Sql {
    if (this.settings.AUTH_SECOND_FACTOR === 'optional') return sql`false`;
    const isOwner = sql`f.kind = ${this.kind.name} and f.account_id = ${accountId}`;
    return sql`not (
      exists (select from totp_factors f where ${isOwner} and f.secret is not null)
      or exists (select from passkeys f where ${isOwner}))`;
  }

  async typesOf(em: EntityManager, account: Account): Promise<SecondFactorType[]> {
    const { totp, passkeys } = await this.summaryOf(em, account);
    const types: SecondFactorType[] = [];
    if (totp) types.push('TOTP');
    if (passkeys > 0) types.push('PASSKEY');
    return types;
  }

  async summaryOf(
    em: EntityManager,
    account: Account,
    ssoProvider?: string | null,
  ): Promise<SecondFactorsSummary> {
    const owner = this.kind.ownerOf(account);
    const authenticator = await em.findOne(TotpFactor, owner);
    return {
      totp: Boolean(authenticator?.secret),
      recoveryCodesLeft: authenticator?.recoveryCodes.length ?? 0,
      passkeys: await em.count(Passkey, owner),
      required: this.isRequiredOf(account, ssoProvider),
    };
  }

  async removeAll(em: EntityManager, accountId: number): Promise<void> {
    const owner = this.kind.ownerOf({ id: accountId });
    await em.nativeDelete(TotpFactor, owner);
    await em.nativeDelete(Passkey, owner);
  }
}
