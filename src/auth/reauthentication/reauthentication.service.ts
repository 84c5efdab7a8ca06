import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database.js';
import { AppError, forbidden, invalidField } from '../../platform/errors/app-error.js';
import type { Account } from '../account.entity.js';
import { AuditTrail } from '../audit/audit-trail.js';
import { CurrentPasswordService } from '../passwords/current-password.service.js';
import { SecondFactors } from '../second-factors/second-factors.js';
import type { FactorCheck } from '../second-factors/second-step.js';
import { SessionsService } from '../sessions/sessions.service.js';
import { CodeChecker } from '../totp/code-checker.js';
import type { Viewer } from '../viewer.js';
import type { Visit } from '../visit.js';

export interface PasswordProof {
  currentPassword: string;
  code?: string | null;
}

/** Makes a session's proof recent again. It asks for as much as signing in does. */
@Injectable()
export class ReauthenticationService {
  constructor(
    private readonly database: Database,
    private readonly currentPassword: CurrentPasswordService,
    private readonly factors: SecondFactors,
    private readonly codes: CodeChecker,
    private readonly sessions: SessionsService,
    private readonly audit: AuditTrail,
  ) {}

  async withPassword(
    viewer: Viewer,
    { currentPassword, code }: PasswordProof,
    visit: Visit,
  ): Promise<Viewer> {
    const verified = await this.currentPassword.verify(viewer.account.id, currentPassword, visit);
    const checkCode = code ? await this.codes.answer(code, visit)(verified) : undefined;
    const checkFactor: FactorCheck = async (em, account) => {
      const types = await this.factors.typesOf(em, account);
      if (types.length === 0) return null;
      if (!types.includes('TOTP')) throw forbidden('PASSKEY_REQUIRED');
      if (!checkCode) throw invalidField('code', 'REQUIRED');
      return checkCode(em, account);
    };
    return this.renewProof(viewer, verified, checkFactor, visit);
  }

  /** Resolves to the session with a new token. */
  async renewProof(viewer: Viewer, verified: Account, check: FactorCheck, visit: Visit): Promise<Viewer> {
    const outcome = await this.database.transaction(async (em) => {
      const account = await this.currentPassword.lock(em, verified);
      const refusal = await check(em, account);
      this.audit.record(em, refusal ? 'REAUTHENTICATION_FAILED' : 'REAUTHENTICATED', {
        accountId: account.id,
        visit,
      });
      return refusal ?? this.sessions.markReauthenticated(em, viewer);
    });
    if (!(outcome instanceof AppError)) return outcome;
    // The session is still good, and many clients sign out on UNAUTHENTICATED.
    throw new AppError('BAD_USER_INPUT', outcome.reason, outcome.details);
  }
}
