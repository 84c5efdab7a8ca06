import { Injectable } from '@nestjs/common';
import type { FieldProblems } from '../../errors/field-problems.js';

export interface NewPassword {
  password: string;
  /** Absent where a client has no second field. */
  passwordConfirmation?: string;
}

@Injectable()
export class PasswordRules {
  check(problems: FieldProblems, { password, passwordConfirmation = password }: NewPassword): FieldProblems {
    if (passwordConfirmation !== password) problems.add('passwordConfirmation', 'PASSWORD_MISMATCH');
    return problems.requireText('password', password, 128, 8);
  }
}
