import type { Provider } from '@nestjs/common';
import type { OperationName } from '../auth/mounting/account-options.js';
import { OPERATIONS } from '../auth/mounting/account-options.js';
import type { Mount } from '../auth/mounting/mount.js';
import { ProviderRules } from '../auth/sso/providers/provider-rules.js';
import { WebClient } from '../platform/http/web-client/web-client.js';

/** Without an identity provider, the client has no reason to call these. */
const FOR_PROVIDERS: OperationName[] = [
  'hasPassword',
  'ssoProviders',
  'ssoBegin',
  'ssoComplete',
  'ssoIdentities',
  'ssoUnlink',
];

/** Tells the browser client which of the user's operations `only` and `skip` leave out, or are of no use here. */
export function skippedOperationsNotice(mount: Mount): Provider {
  return {
    provide: Symbol('skipped operations'),
    inject: [WebClient, ProviderRules],
    useFactory: (webClient: WebClient, { providers }: ProviderRules) => {
      const unused = providers.length > 0 ? [] : FOR_PROVIDERS;
      webClient.setSkipped(OPERATIONS.filter((name) => !mount.offers(name) || unused.includes(name)));
    },
  };
}
