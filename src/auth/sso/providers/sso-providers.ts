import type { OnModuleInit } from '@nestjs/common';
import { Inject, Injectable } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import { Settings } from '../../../platform/config/settings.js';
import { AccountKind } from '../../account-kind.js';
import { normalizeEmail } from '../../emails/email-address.js';
import type { SsoProviderOptions } from './provider-options.js';
import type { SsoProvider } from './provider-options.js';
import { SSO_OPTIONS } from './provider-options.js';
import { badProviders, readProviders } from './read-providers.js';

/** The identity providers of all kinds of account. */
@Injectable()
export class SsoProviders implements OnModuleInit {
  readonly all: SsoProvider[];

  constructor(
    private readonly settings: Settings,
    private readonly modules: ModuleRef,
    @Inject(SSO_OPTIONS) given: SsoProviderOptions[],
  ) {
    this.all = readProviders(settings, given);
  }

  onModuleInit(): void {
    if (this.all.length === 0) return;
    const kinds = this.modules.get(AccountKind, { strict: false, each: true }).map(({ name }) => name);
    const strays = this.all.filter(({ kind }) => !kinds.includes(kind));
    if (strays.length > 0)
      throw badProviders(strays.map(({ id }) => `"${id}": kind must be one of ${kinds.sort().join(', ')}`));
  }

  urlOf({ id }: SsoProvider, endpoint: 'callback' | 'metadata'): string {
    return `${this.settings.PUBLIC_URL}/sso/${id}/${endpoint}`;
  }
}

export function speaksFor({ domains }: SsoProvider, email: string): boolean {
  const normalized = normalizeEmail(email);
  return domains.includes(normalized.slice(normalized.lastIndexOf('@') + 1));
}
