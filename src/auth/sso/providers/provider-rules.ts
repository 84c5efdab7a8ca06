import { Injectable } from '@nestjs/common';
import { AppError } from '../../../platform/errors/app-error.js';
import { AccountKind } from '../../account-kind.js';
import type { SsoProvider } from './provider-options.js';
import { speaksFor, SsoProviders } from './sso-providers.js';

/** The providers of one kind of account, and what they demand of its addresses. */
@Injectable()
export class ProviderRules {
  readonly providers: SsoProvider[];

  constructor(kind: AccountKind, { all }: SsoProviders) {
    this.providers = all.filter((provider) => provider.kind === kind.name);
  }

  find(id: string | null | undefined): SsoProvider | undefined {
    return this.providers.find((provider) => provider.id === id);
  }

  /** Whether a sign-in through this provider needs no second factor of Airside's. */
  isTrusted(id: string | null | undefined): boolean {
    return this.find(id)?.trustSecondFactor ?? false;
  }

  requiredFor(email: string): SsoProvider | undefined {
    return this.providers.find((provider) => provider.required && speaksFor(provider, email));
  }

  /** Whether the address may come in through this provider or, without one, by a password or a passkey. */
  allows(email: string, providerId?: string): boolean {
    const required = this.requiredFor(email);
    return !required || required.id === providerId;
  }

  /** It goes by the domain alone, so it tells nobody whether the address has an account. */
  assertAllows(email: string, providerId?: string): void {
    if (this.allows(email, providerId)) return;
    const { id, name } = this.requiredFor(email)!;
    throw new AppError('FORBIDDEN', 'SSO_REQUIRED', { values: { name }, nextStep: { ssoProvider: id } });
  }

  /** For a change of address by its owner, who could otherwise leave the directory's reach and keep the account. */
  assertMayMove(from: string, to: string): void {
    const directories = this.providers.filter(({ required, scimToken }) => required || scimToken);
    const manager = directories.find((provider) => speaksFor(provider, from));
    if (manager) throw new AppError('FORBIDDEN', 'SSO_MANAGES_ADDRESS', { values: { name: manager.name } });
    this.assertAllows(to);
  }
}
