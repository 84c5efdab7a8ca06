import { Injectable } from '@nestjs/common';
import { getRounds } from 'bcryptjs';
import { createHmac } from 'node:crypto';
import { Settings } from '../../config/settings.js';
import { BcryptPool } from './bcrypt-pool.js';

const SCHEME = 'hmac-sha256:';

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
    return SCHEME + (await this.bcrypt.hash(digestOf(password), this.settings.BCRYPT_COST));
  }

  /** Takes as long without a hash as with one, so that time does not tell whether an account exists. */
  async matches(password: string, stored: string | null | undefined): Promise<boolean> {
    const { BCRYPT_COST, DEVISE_PEPPER = '' } = this.settings;
    if (!stored) return this.hash(password).then(() => false);
    return stored.startsWith(SCHEME)
      ? this.bcrypt.compare(digestOf(password), stored.slice(SCHEME.length), BCRYPT_COST)
      : this.bcrypt.compare(password + DEVISE_PEPPER, stored, BCRYPT_COST);
  }

  isOutdated(stored: string): boolean {
    return !stored.startsWith(SCHEME) || getRounds(stored.slice(SCHEME.length)) !== this.settings.BCRYPT_COST;
  }
}

// Keyed, so that plain SHA-256 hashes leaked elsewhere cannot be tried against these.
function digestOf(password: string): string {
  return createHmac('sha256', 'airside password').update(password).digest('base64');
}
