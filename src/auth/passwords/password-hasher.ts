import { Injectable } from '@nestjs/common';
import { createHmac } from 'node:crypto';
import { Settings } from '../../config/settings.js';
import { BcryptPool } from './bcrypt-pool.js';

const SCHEME = 'hmac-sha256:';

/** Stores `hmac-sha256:<bcrypt>`. bcrypt reads 72 bytes at most, so it is given a digest of the whole password. */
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
    if (stored) return this.bcrypt.compare(digestOf(password), stored.slice(SCHEME.length));
    await this.hash(password);
    return false;
  }
}

// Keyed, so that plain SHA-256 hashes leaked elsewhere cannot be tried against these.
function digestOf(password: string): string {
  return createHmac('sha256', 'airside password').update(password).digest('base64');
}
