import type { Provider } from '@nestjs/common';
import type { Mount } from '../mounting/mount.js';
import { Authenticator } from '../sessions/authenticator.js';
import { KeyLookup } from './key-lookup.js';

/** Has a kind's keys accepted, unless it is mounted without them: then those that were made earlier stop too. */
export function keyAcceptance(mount: Mount): Provider {
  const accept = (authenticator: Authenticator, lookup: KeyLookup): void => {
    const hasKeys = mount.offers('apiKeyCreate') || mount.offers('apiKeyRevoke');
    if (hasKeys) authenticator.acceptKeys(mount.options.name, lookup);
  };
  return { provide: Symbol('key acceptance'), inject: [Authenticator, KeyLookup], useFactory: accept };
}
