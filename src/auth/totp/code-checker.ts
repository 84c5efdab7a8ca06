import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database.js';
import { AppError } from '../../platform/errors/app-error.js';
import { Log } from '../../platform/telemetry/log.js';
import type { Account } from '../account.entity.js';
import { AccountKind } from '../account-kind.js';
import { SecurityNotices } from '../audit/security-notices.js';
import { SecretCipher } from '../encryption/secret-cipher.js';
import { rateLimited } from '../rate-limits/rate-limiter.js';
import type { FactorAnswer } from '../second-factors/second-step.js';
import type { Visit } from '../visit.js';
import { looksLikeOneTimeCode, stepOf } from './one-time-codes.js';
import { RecoveryCodes } from './recovery-codes.js';
import { TotpFactor } from './totp-factor.entity.js';

// From this many wrong codes in a row, each starts a pause, twice as long as the one before.
const FREE_ATTEMPTS = 10;
const FIRST_PAUSE_MS = 60_000;
const LONGEST_PAUSE_MS = 3_600_000;

interface Attempt {
  account: Account;
  code: string;
  /** The stored recovery code that it matched before the account was locked. */
  recoveryCode?: string;
  visit: Visit;
}

/** Checks a code from the authenticator app or a recovery code. Each works once, and guessing is slowed down. */
@Injectable()
export class CodeChecker {
  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
    private readonly cipher: SecretCipher,
    private readonly recoveryCodes: RecoveryCodes,
    private readonly notices: SecurityNotices,
    private readonly log: Log,
  ) {}

  answer(code: string, visit: Visit): FactorAnswer {
    return async (challenged) => {
      const recoveryCode = await this.findRecoveryCode(challenged, code);
      return (em, account) => this.check(em, { account, code, recoveryCode, visit });
    };
  }

  private async findRecoveryCode(account: Account, code: string): Promise<string | undefined> {
    const factor = await this.database.orm.em.fork().findOne(TotpFactor, this.kind.ownerOf(account));
    if (!factor || looksLikeOneTimeCode(code)) return undefined;
    assertNotPaused(factor);
    return this.recoveryCodes.match(code, factor.recoveryCodes);
  }

  private async check(em: EntityManager, attempt: Attempt): Promise<AppError | null> {
    const factor = await em.findOne(TotpFactor, this.kind.ownerOf(attempt.account));
    if (!factor?.secret) return wrongCode();
    assertNotPaused(factor);

    const isRight = looksLikeOneTimeCode(attempt.code)
      ? this.useOneTimeCode(factor, factor.secret, attempt)
      : this.useRecoveryCode(em, factor, attempt);
    if (!isRight) {
      this.countFailure(em, factor, attempt);
      return wrongCode();
    }
    factor.failedAttempts = 0;
    factor.blockedUntil = null;
    return null;
  }

  private useOneTimeCode(factor: TotpFactor, encrypted: string, { code }: Attempt): boolean {
    const secret = this.cipher.decrypt(encrypted, factor);
    if (secret === null) {
      const { kind, accountId } = factor;
      this.log.error(
        { kind, accountId },
        'Neither ENCRYPTION_KEY nor ENCRYPTION_PREVIOUS_KEY opens a secret',
      );
      throw new AppError('SERVICE_UNAVAILABLE', 'SECRET_UNREADABLE');
    }
    const step = stepOf(code, secret, factor.lastStep);
    if (step === null) return false;
    factor.lastStep = step;
    return true;
  }

  private useRecoveryCode(em: EntityManager, factor: TotpFactor, attempt: Attempt): boolean {
    const { account, recoveryCode, visit } = attempt;
    // A parallel request may have used it since it matched.
    if (!recoveryCode || !factor.recoveryCodes.includes(recoveryCode)) return false;
    factor.recoveryCodes = factor.recoveryCodes.filter((stored) => stored !== recoveryCode);
    this.notices.send(em, 'RECOVERY_CODE_USED', { account, visit });
    return true;
  }

  private countFailure(em: EntityManager, factor: TotpFactor, { account, visit }: Attempt): void {
    factor.failedAttempts += 1;
    const earlierPauses = factor.failedAttempts - FREE_ATTEMPTS;
    if (earlierPauses < 0) return;
    const pause = Math.min(FIRST_PAUSE_MS * 2 ** earlierPauses, LONGEST_PAUSE_MS);
    factor.blockedUntil = new Date(Date.now() + pause);
    if (earlierPauses === 0) this.notices.send(em, 'CODES_BLOCKED', { account, visit });
  }
}

function assertNotPaused({ blockedUntil }: TotpFactor): void {
  const remainingMs = (blockedUntil?.getTime() ?? 0) - Date.now();
  if (remainingMs > 0) throw rateLimited(Math.ceil(remainingMs / 1000));
}

function wrongCode(): AppError {
  return new AppError('UNAUTHENTICATED', 'WRONG_CODE');
}
