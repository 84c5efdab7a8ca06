import { Injectable } from '@nestjs/common';
import { Secret } from 'otpauth';
import { Settings } from '../../platform/config/settings.js';
import { tokenDigest } from '../links/account-token.entity.js';
import { BcryptPool } from '../passwords/bcrypt-pool.js';
import { withoutLayout } from './one-time-codes.js';

const COUNT = 10;
// 120 bits, which a fast hash protects as well as a slow one.
const CODE_BYTES = 15;
const GROUPS_OF_FOUR = /.{4}/g;

export interface NewRecoveryCodes {
  /** Such as `k3jf-9a2m-…`, to be shown once. */
  codes: string[];
  digests: string[];
}

@Injectable()
export class RecoveryCodes {
  constructor(
    private readonly bcrypt: BcryptPool,
    private readonly settings: Settings,
  ) {}

  generate(): NewRecoveryCodes {
    const codes = Array.from({ length: COUNT }, newCode);
    return { codes, digests: codes.map(digestOf) };
  }

  /** The stored value that this code matches. Slow for the bcrypt hashes of devise-two-factor. */
  async match(code: string, stored: string[]): Promise<string | undefined> {
    const digest = digestOf(code);
    if (stored.includes(digest)) return digest;
    const peppered = withoutLayout(code).toLowerCase() + (this.settings.DEVISE_PEPPER ?? '');
    for (const hashed of stored.filter((value) => value.startsWith('$'))) {
      if (await this.bcrypt.compare(peppered, hashed)) return hashed;
    }
    return undefined;
  }
}

function newCode(): string {
  const { base32 } = new Secret({ size: CODE_BYTES });
  return base32.toLowerCase().match(GROUPS_OF_FOUR)!.join('-');
}

function digestOf(code: string): string {
  return tokenDigest(withoutLayout(code).toLowerCase());
}
