import { Injectable } from '@nestjs/common';
import { Settings } from '../../platform/config/settings.js';
import type { FieldProblems } from '../../platform/errors/field-problems.js';
import { CommonPasswords } from './common-passwords.js';
import { normalizePassword } from './password-hasher.js';

export interface NewPassword {
  password: string;
  /** Absent where a client has no second field. */
  passwordConfirmation?: string;
}

@Injectable()
export class PasswordRules {
  constructor(
    private readonly common: CommonPasswords,
    private readonly settings: Settings,
  ) {}

  check(problems: FieldProblems, given: NewPassword): FieldProblems {
    const password = normalizePassword(given.password);
    const confirmation = normalizePassword(given.passwordConfirmation ?? password);
    if (confirmation !== password) problems.add('passwordConfirmation', 'PASSWORD_MISMATCH');
    const { AUTH_PASSWORD_MAX_LENGTH: max, AUTH_PASSWORD_MIN_LENGTH: min } = this.settings;
    problems.requireText('password', password, max, min);
    const hasGoodLength = !problems.found.some(({ field }) => field === 'password');
    if (hasGoodLength && this.common.has(password)) problems.add('password', 'COMMON_PASSWORD');
    return problems;
  }
}
