import type { Settings } from '../../config/settings.js';
import { AppError } from '../../errors/app-error.js';

type Limit = keyof Settings & `MAX_${string}`;

/** The reason is the name of the setting. */
export function limitExceeded(settings: Settings, limit: Limit): AppError {
  return new AppError('BAD_USER_INPUT', limit, { values: { max: settings[limit] } });
}
