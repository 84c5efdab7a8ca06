import * as client from 'openid-client';
import { Settings } from '../../../platform/config/settings.js';
import type { Assertion, FlowSecrets, Protocol } from '../flows/protocol.js';
import { clientAuthentication } from './client-authentication.js';
import { Discovery } from './discovery.js';
import { failureOf } from './failures.js';
import { mergeClaims } from './merge-claims.js';
import type { OidcProvider } from './oidc-options.js';
import { fetchWithin } from './provider-fetch.js';
import { SigningKeys } from './signing-keys.js';
import { promptToAskAgain } from './vendors.js';

/** OpenID Connect's code flow, with PKCE. */
export class OidcProtocol implements Protocol {
  private readonly discovery: Discovery;
  private readonly keys = new SigningKeys();
  private readonly redirectUri: string;

  constructor(
    private readonly provider: OidcProvider,
    callbackUrl: string,
    private readonly settings: Settings,
  ) {
    this.discovery = new Discovery(provider, settings);
    // The token request has it normalised, and the provider compares the two.
    this.redirectUri = new URL(callbackUrl).href;
  }

  async signInUrl({ state, nonce, pkceVerifier }: FlowSecrets, asksAgain: boolean): Promise<string> {
    const configuration = this.configure(await this.discovery.metadata());
    const url = client.buildAuthorizationUrl(configuration, {
      redirect_uri: this.redirectUri,
      scope: [...new Set(['openid', ...this.provider.scopes])].join(' '),
      state,
      nonce,
      code_challenge: await client.calculatePKCECodeChallenge(pkceVerifier),
      code_challenge_method: 'S256',
      ...(asksAgain && { prompt: promptToAskAgain(this.provider.issuer) }),
    });
    return url.href;
  }

  async verify(answer: URLSearchParams, { state, nonce, pkceVerifier }: FlowSecrets): Promise<Assertion> {
    const fetch = fetchWithin(this.settings.SSO_TIMEOUT);
    const metadata = await this.discovery.metadata();
    const configuration = this.configure(metadata);
    configuration[client.customFetch] = fetch;
    const secrets = [this.provider.clientSecret, pkceVerifier, answer.get('code') ?? ''];

    const url = new URL(`${this.redirectUri}?${answer.toString()}`);
    const checks = { expectedState: state, expectedNonce: nonce, pkceCodeVerifier: pkceVerifier };
    const tokens = await this.step(
      'Sign-in',
      secrets,
      client.authorizationCodeGrant(configuration, url, checks),
    );
    // Expecting a nonce has made the ID token compulsory.
    await this.step('ID token', secrets, this.keys.verify(tokens.id_token!, metadata.jwks_uri!, fetch));
    const claims = tokens.claims()!;

    const accessToken = tokens.access_token;
    const userInfo = metadata.userinfo_endpoint
      ? await this.step(
          'UserInfo',
          [accessToken],
          client.fetchUserInfo(configuration, accessToken, claims.sub),
        )
      : {};
    return { subject: claims.sub, claims: mergeClaims(this.provider, claims, userInfo) };
  }

  /** A new one for each use, since it holds that use's deadline. */
  private configure(metadata: client.ServerMetadata): client.Configuration {
    const authentication = clientAuthentication(this.provider, metadata);
    const configuration = new client.Configuration(metadata, this.provider.clientId, {}, authentication);
    // Discovery has let no HTTP through but loopback's.
    if (!this.settings.isProduction) client.allowInsecureRequests(configuration);
    return configuration;
  }

  private async step<Result>(name: string, secrets: string[], work: Promise<Result>): Promise<Result> {
    try {
      return await work;
    } catch (error) {
      const failure = failureOf(name, error, secrets);
      // The next person then hears of an outage before they are sent there, and an endpoint that moved is found.
      if (failure.reason === 'SSO_PROVIDER_UNAVAILABLE') this.discovery.forget();
      throw failure;
    }
  }
}
