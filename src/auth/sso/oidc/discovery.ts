import * as client from 'openid-client';
import { Settings } from '../../../platform/config/settings.js';
import { ProviderFailure } from '../flows/protocol.js';
import { isSecureUrl } from '../providers/common-options.js';
import { failureOf } from './failures.js';
import type { OidcProvider } from './oidc-options.js';
import { fetchWithin } from './provider-fetch.js';

const LIFETIME_MS = 10 * 60_000;
const ENDPOINTS = ['authorization_endpoint', 'token_endpoint', 'jwks_uri', 'userinfo_endpoint'] as const;

/** A provider's discovery document, fetched when it is needed and then kept for a while. */
export class Discovery {
  private kept?: { metadata: client.ServerMetadata; expiresAt: number };
  private fetching?: Promise<client.ServerMetadata>;

  constructor(
    private readonly provider: OidcProvider,
    private readonly settings: Settings,
  ) {}

  /** Concurrent callers share one fetch. It began no later than they did, so it ends within their deadlines. */
  async metadata(): Promise<client.ServerMetadata> {
    if (this.kept && this.kept.expiresAt > Date.now()) return this.kept.metadata;
    this.fetching ??= this.refresh().finally(() => (this.fetching = undefined));
    return this.fetching;
  }

  forget(): void {
    this.kept = undefined;
  }

  private async refresh(): Promise<client.ServerMetadata> {
    try {
      const metadata = await this.fetch();
      this.checkEndpoints(metadata);
      this.kept = { metadata, expiresAt: Date.now() + LIFETIME_MS };
      return metadata;
    } catch (error) {
      throw new ProviderFailure('SSO_PROVIDER_UNAVAILABLE', failureOf('Discovery', error).message);
    }
  }

  private async fetch(): Promise<client.ServerMetadata> {
    const { issuer, clientId } = this.provider;
    const configuration = await client.discovery(new URL(issuer), clientId, undefined, undefined, {
      [client.customFetch]: fetchWithin(this.settings.SSO_TIMEOUT),
      execute: this.settings.isProduction ? [] : [client.allowInsecureRequests],
    });
    return configuration.serverMetadata();
  }

  private checkEndpoints(metadata: client.ServerMetadata): void {
    for (const name of ENDPOINTS) {
      const url: unknown = metadata[name];
      if (!url && name === 'userinfo_endpoint') continue;
      if (!url) throw new Error(`the document has no ${name}`);
      if (typeof url !== 'string' || !isSecureUrl(url, this.settings.isProduction))
        throw new Error(`the document's ${name} must start with https://, and have no password in it`);
    }
  }
}
