import type { ClientAuth, ServerMetadata } from 'openid-client';
import { ClientSecretPost } from 'openid-client';
import type { OidcProvider } from './oidc-options.js';

/** Basic comes first: it is the standard's default, and the one that a new client at Okta is registered for. */
export function clientAuthentication(provider: OidcProvider, metadata: ServerMetadata): ClientAuth {
  const listed = [metadata.token_endpoint_auth_methods_supported].flat();
  const needsPost = listed.includes('client_secret_post') && !listed.includes('client_secret_basic');
  const method = provider.clientAuthentication ?? (needsPost ? 'client_secret_post' : 'client_secret_basic');
  return method === 'client_secret_post' ? ClientSecretPost(provider.clientSecret) : basic(provider);
}

/**
 * openid-client's own also escapes `-._~`, which the IDs and secrets of Entra, Okta and Google hold.
 * Left as they are, they read the same whether or not a provider decodes them.
 */
function basic({ clientId, clientSecret }: OidcProvider): ClientAuth {
  const credentials = btoa(`${encodeURIComponent(clientId)}:${encodeURIComponent(clientSecret)}`);
  return (_server, _client, _body, headers) => headers.set('authorization', `Basic ${credentials}`);
}
