import { Injectable } from '@nestjs/common';
import { getRounds } from 'bcryptjs';
import { createHmac } from 'node:crypto';
import { Settings } from '../../platform/config/settings.js';
import { inUnicodeForm } from '../../platform/i18n/typed-text.js';
import { BcryptPool } from './bcrypt-pool.js';

const SCHEME = 'hmac-sha256:';

export interface Verification {
  matches: boolean;
  /** Whether a hash that matches should be replaced by a new one. */
  isOutdated: boolean;
}

/** One keyboard types ñ as one character, and another as n and a tilde. */
export function normalizePassword(password: string): string {
  return inUnicodeForm('NFC', password);
}

/**
 * Stores `hmac-sha256:<bcrypt>`: bcrypt reads 72 bytes at most, so it is given a digest of the whole password.
 * A bare bcrypt hash came from Devise, and is of the password followed by the pepper.
 */
@Injectable()
export class PasswordHasher {
  constructor(
    private readonly bcrypt: BcryptPool,
    private readonly settings: Settings,
  ) {}

  async hash(password: string): Promise<string> {
    const digest = digestOf(normalizePassword(password));
    return SCHEME + (await this.bcrypt.hash(digest, this.settings.BCRYPT_COST));
  }

  /**
   * Devise and release 0.1.0 hashed a password as it was typed, so each of its forms is tried. All are, even
   * without a hash or after a match, so that time tells nothing about the account.
   */
  async verify(password: string, stored: string | null | undefined): Promise<Verification> {
    const normalized = normalizePassword(password);
    let matchingForm: string | undefined;
    for (const form of new Set([normalized, inUnicodeForm('NFD', password), password])) {
      if (await this.isHashOf(form, stored)) matchingForm = form;
    }
    if (!stored || matchingForm === undefined) return { matches: false, isOutdated: false };
    return { matches: true, isOutdated: matchingForm !== normalized || !this.hasCurrentScheme(stored) };
  }

  private async isHashOf(text: string, stored: string | null | undefined): Promise<boolean> {
    const { BCRYPT_COST, DEVISE_PEPPER = '' } = this.settings;
    if (!stored) return this.hash(text).then(() => false);
    return stored.startsWith(SCHEME)
      ? this.bcrypt.compare(digestOf(text), stored.slice(SCHEME.length), BCRYPT_COST)
      : this.bcrypt.compare(text + DEVISE_PEPPER, stored, BCRYPT_COST);
  }

  private hasCurrentScheme(stored: string): boolean {
    return stored.startsWith(SCHEME) && getRounds(stored.slice(SCHEME.length)) === this.settings.BCRYPT_COST;
  }
}

// Keyed, so that plain SHA-256 hashes leaked elsewhere cannot be tried against these.
function digestOf(password: string): string {
  return createHmac('sha256', 'airside password').update(password).digest('base64');
}
