import * as client from 'openid-client';
import type { Assertion } from '../flows/protocol.js';
import type { Protocol } from '../flows/protocol.js';
import type { FlowSecrets } from '../flows/protocol.js';
import type { OidcProvider } from './oidc-options.js';

/** OpenID Connect's code flow, with PKCE. */
export class OidcProtocol implements Protocol {
  constructor(
    private readonly provider: OidcProvider,
    private readonly callbackUrl: string,
  ) {}

  async signInUrl({ state, nonce, pkceVerifier }: FlowSecrets): Promise<string> {
    return client.buildAuthorizationUrl(await this.discover(), {
      redirect_uri: this.callbackUrl,
      scope: ['openid', ...this.provider.scopes].join(' '),
      state,
      nonce,
      code_challenge: await client.calculatePKCECodeChallenge(pkceVerifier),
      code_challenge_method: 'S256',
    }).href;
  }

  async verify(answer: URLSearchParams, { state, nonce, pkceVerifier }: FlowSecrets): Promise<Assertion> {
    const configuration = await this.discover();
    const url = new URL(`${this.callbackUrl}?${answer.toString()}`);
    const checks = { expectedState: state, expectedNonce: nonce, pkceCodeVerifier: pkceVerifier };
    const tokens = await client.authorizationCodeGrant(configuration, url, checks);
    const claims = tokens.claims()!;
    const userInfo = await client.fetchUserInfo(configuration, tokens.access_token, claims.sub);
    return { subject: claims.sub, claims: { ...userInfo, ...claims } };
  }

  private discover(): Promise<client.Configuration> {
    const { issuer, clientId, clientSecret } = this.provider;
    const execute = issuer.startsWith('http:') ? [client.allowInsecureRequests] : [];
    const authentication = client.ClientSecretBasic(clientSecret);
    return client.discovery(new URL(issuer), clientId, undefined, authentication, { execute });
  }
}
