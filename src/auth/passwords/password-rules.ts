import { Injectable } from '@nestjs/common';
import { Settings } from '../../config/settings.js';
import type { FieldProblems } from '../../errors/field-problems.js';

export interface NewPassword {
  password: string;
  /** Absent where a client has no second field. */
  passwordConfirmation?: string;
}

@Injectable()
export class PasswordRules {
  constructor(private readonly settings: Settings) {}

  check(problems: FieldProblems, { password, passwordConfirmation = password }: NewPassword): FieldProblems {
    if (passwordConfirmation !== password) problems.add('passwordConfirmation', 'PASSWORD_MISMATCH');
    const { AUTH_PASSWORD_MAX_LENGTH: max, AUTH_PASSWORD_MIN_LENGTH: min } = this.settings;
    return problems.requireText('password', password, max, min);
  }
}
