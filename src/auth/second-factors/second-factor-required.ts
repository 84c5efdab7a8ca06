import { AppError } from '../../platform/errors/app-error.js';
import type { SecondFactorType } from './second-factors.js';

/** The answer to the right password, for an account that has a second factor. */
export class SecondFactorRequired extends AppError {
  constructor(
    readonly challenge: string,
    readonly secondFactors: SecondFactorType[],
  ) {
    super('UNAUTHENTICATED', 'SECOND_FACTOR_REQUIRED', { nextStep: { challenge, secondFactors } });
  }
}
