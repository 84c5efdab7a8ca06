import { CallbackRoute } from './flows/callback-route.js';
import { Protocols } from './flows/protocols.js';
import { SsoFlows } from './flows/sso-flows.js';
import { DirectoryAccounts } from './identities/directory-accounts.js';
import { FirstSignIns } from './identities/first-sign-ins.js';
import { IdentitiesService } from './identities/identities.service.js';
import { IdentityMatcher } from './identities/identity-matcher.js';
import { WaysIn } from './identities/ways-in.js';
import { ProviderChecks } from './providers/provider-checks.js';
import { ProviderRules } from './providers/provider-rules.js';
import { SsoProviders } from './providers/sso-providers.js';
import { MetadataRoute } from './saml/metadata-route.js';
import { ScimRoute } from './scim/scim-route.js';
import { ScimServices } from './scim/scim-services.js';
import { SsoLoginService } from './sso-login.service.js';

/** One of each for the application. */
export const SHARED_SSO_SERVICES = [
  CallbackRoute,
  MetadataRoute,
  Protocols,
  ScimRoute,
  SsoFlows,
  SsoProviders,
];

/** One of each for a kind of account. */
export const SSO_SERVICES = [
  DirectoryAccounts,
  FirstSignIns,
  IdentitiesService,
  IdentityMatcher,
  ProviderChecks,
  ProviderRules,
  ScimServices,
  SsoLoginService,
  WaysIn,
];
