import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { Settings } from '../../platform/config/settings.js';
import { AppError, invalidField } from '../../platform/errors/app-error.js';
import type { Account } from '../account.entity.js';
import { AccountKind } from '../account-kind.js';
import { SecurityNotices } from '../audit/security-notices.js';
import { SecretCipher } from '../encryption/secret-cipher.js';
import { SensitiveChanges } from '../reauthentication/sensitive-changes.js';
import { FactorChanges } from '../second-factors/factor-changes.js';
import type { Viewer } from '../viewer.js';
import type { Visit } from '../visit.js';
import { newSecret, stepOf, uriOf } from './one-time-codes.js';
import { RecoveryCodes } from './recovery-codes.js';
import { TotpFactor } from './totp-factor.entity.js';

export interface Enrolment {
  secret: string;
  uri: string;
}

/** Sets an authenticator app up, replaces it, and removes it. */
@Injectable()
export class TotpService {
  constructor(
    private readonly kind: AccountKind,
    private readonly sensitive: SensitiveChanges,
    private readonly changes: FactorChanges,
    private readonly cipher: SecretCipher,
    private readonly recoveryCodes: RecoveryCodes,
    private readonly notices: SecurityNotices,
    private readonly settings: Settings,
  ) {}

  /** An app that is set up already goes on working until the new one is confirmed. */
  begin(viewer: Viewer): Promise<Enrolment> {
    return this.sensitive.run(viewer, async (em, account) => {
      const owner = this.kind.ownerOf(account);
      const stored = await em.findOne(TotpFactor, owner);
      const factor = stored ?? em.create(TotpFactor, { ...owner, recoveryCodes: [] });
      const secret = newSecret();
      factor.pendingSecret = this.cipher.encrypt(secret, owner);
      return { secret, uri: uriOf(secret, this.settings.AUTH_SERVICE_NAME, account.email) };
    });
  }

  /** Resolves to the recovery codes. */
  confirm(viewer: Viewer, code: string, visit: Visit): Promise<string[]> {
    return this.sensitive.run(viewer, async (em, account) => {
      const factor = await em.findOne(TotpFactor, this.kind.ownerOf(account));
      const secret = factor?.pendingSecret && this.cipher.decrypt(factor.pendingSecret, factor);
      if (!factor || !secret) throw new AppError('BAD_USER_INPUT', 'TOTP_NOT_BEGUN');
      const step = stepOf(code, secret);
      if (step === null) throw invalidField('code', 'WRONG_CODE');

      await this.changes.beforeAdding(em, viewer);
      factor.secret = this.cipher.encrypt(secret, factor);
      factor.pendingSecret = null;
      factor.enabledAt = new Date();
      factor.lastStep = step;
      factor.failedAttempts = 0;
      factor.blockedUntil = null;
      this.notices.send(em, 'TOTP_ENABLED', { account, visit });
      return this.renewRecoveryCodes(factor);
    });
  }

  remove(viewer: Viewer, visit: Visit): Promise<Account> {
    return this.sensitive.run(viewer, async (em, account) => {
      em.remove(await this.enabledFactorOf(em, account));
      await this.changes.afterRemoving(em, account);
      this.notices.send(em, 'TOTP_REMOVED', { account, visit });
      return account;
    });
  }

  replaceRecoveryCodes(viewer: Viewer, visit: Visit): Promise<string[]> {
    return this.sensitive.run(viewer, async (em, account) => {
      const factor = await this.enabledFactorOf(em, account);
      this.notices.send(em, 'RECOVERY_CODES_REPLACED', { account, visit });
      return this.renewRecoveryCodes(factor);
    });
  }

  private async enabledFactorOf(em: EntityManager, account: Account): Promise<TotpFactor> {
    const factor = await em.findOne(TotpFactor, this.kind.ownerOf(account));
    if (!factor?.secret) throw new AppError('BAD_USER_INPUT', 'TOTP_NOT_ENABLED');
    return factor;
  }

  private renewRecoveryCodes(factor: TotpFactor): string[] {
    const { codes, digests } = this.recoveryCodes.generate();
    factor.recoveryCodes = digests;
    return codes;
  }
}
