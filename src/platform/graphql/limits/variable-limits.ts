import { AppError } from '../../errors/app-error.js';

export const MAX_NAME_LENGTH = 100;
const MAX_KEYS = 200;

/** graphql-js quotes a whole object in each complaint about it, and compares each unknown key with every known one. */
export function checkVariables(variables: unknown): void {
  // A list of its own rather than recursion, because the nesting is the client's choice.
  const pending = [variables];
  while (pending.length > 0) {
    const value = pending.pop();
    if (typeof value !== 'object' || value === null) continue;
    const keys = Array.isArray(value) ? [] : Object.keys(value);
    if (keys.length > MAX_KEYS)
      throw new AppError('BAD_USER_INPUT', 'TOO_MANY_KEYS', { values: { max: MAX_KEYS } });
    if (keys.some((key) => key.length > MAX_NAME_LENGTH)) throw nameTooLong();
    for (const item of Object.values(value)) pending.push(item);
  }
}

export function nameTooLong(): AppError {
  return new AppError('BAD_USER_INPUT', 'NAME_TOO_LONG', { values: { max: MAX_NAME_LENGTH } });
}
