import { Injectable } from '@nestjs/common';
import { Settings } from '../../../platform/config/settings.js';
import type { SsoProvider } from '../providers/provider-options.js';
import { SsoProviders } from '../providers/sso-providers.js';
import type { Protocol } from './protocol.js';

/** Loads a protocol's library when a provider is first used, so that no start waits for it. */
@Injectable()
export class Protocols {
  private readonly byProvider = new Map<SsoProvider, Promise<Protocol>>();

  constructor(
    private readonly providers: SsoProviders,
    private readonly settings: Settings,
  ) {}

  of(provider: SsoProvider): Promise<Protocol> {
    const protocol = this.byProvider.get(provider) ?? this.load(provider);
    this.byProvider.set(provider, protocol);
    return protocol;
  }

  private async load(provider: SsoProvider): Promise<Protocol> {
    const callbackUrl = this.providers.urlOf(provider, 'callback');
    if (provider.type === 'saml') {
      const { SamlProtocol } = await import('../saml/saml-protocol.js');
      const entityId = this.providers.urlOf(provider, 'metadata');
      return new SamlProtocol({ provider, callbackUrl, entityId });
    }
    const { OidcProtocol } = await import('../oidc/oidc-protocol.js');
    return new OidcProtocol(provider, callbackUrl, this.settings);
  }
}
