import type { Provider } from '@nestjs/common';
import { OPERATIONS } from '../auth/mounting/account-options.js';
import type { Mount } from '../auth/mounting/mount.js';
import { WebClient } from '../platform/http/web-client/web-client.js';

/** Tells the browser client which of the user's operations `only` and `skip` leave out. */
export function skippedOperationsNotice(mount: Mount): Provider {
  const skipped = OPERATIONS.filter((operation) => !mount.offers(operation));
  return {
    provide: Symbol('skipped operations'),
    inject: [WebClient],
    useFactory: (webClient: WebClient) => webClient.setSkipped(skipped),
  };
}
