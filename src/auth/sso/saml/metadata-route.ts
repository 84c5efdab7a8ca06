import type { OnModuleInit } from '@nestjs/common';
import { Injectable } from '@nestjs/common';
import type { HttpReply } from '../../../platform/http/exchange.js';
import { sendText } from '../../../platform/http/exchange.js';
import { Routes } from '../../../platform/http/routes.js';
import { SsoProviders } from '../providers/sso-providers.js';
import type { SamlProvider } from './saml-options.js';

/** Describes Airside to a SAML provider. The route's URL is also Airside's entity id there. */
@Injectable()
export class MetadataRoute implements OnModuleInit {
  constructor(
    private readonly routes: Routes,
    private readonly providers: SsoProviders,
  ) {}

  onModuleInit(): void {
    for (const provider of this.providers.all) {
      if (provider.type !== 'saml') continue;
      this.routes.get(`/sso/${provider.id}/metadata`, (_request, reply) => this.send(provider, reply));
    }
  }

  private async send(provider: SamlProvider, reply: HttpReply): Promise<void> {
    const { generateServiceProviderMetadata } = await import('@node-saml/node-saml');
    const metadata = generateServiceProviderMetadata({
      issuer: this.providers.urlOf(provider, 'metadata'),
      callbackUrl: this.providers.urlOf(provider, 'callback'),
      identifierFormat: null,
      wantAssertionsSigned: false,
    });
    sendText(reply, 'application/samlmetadata+xml', metadata);
  }
}
