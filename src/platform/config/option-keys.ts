import { UsageError } from '../errors/usage-error.js';

/** Refuses a misspelt option. The types do too, but not for JavaScript callers, nor in what a factory returns. */
export function assertOnlyKeys(options: object, keys: string[], owner: string): void {
  const stray = Object.keys(options).find((key) => !keys.includes(key));
  if (stray) throw new UsageError(`${owner} cannot take \`${stray}\`, only ${keys.join(', ')}.`);
}
