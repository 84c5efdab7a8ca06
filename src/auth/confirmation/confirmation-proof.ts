import { Injectable } from '@nestjs/common';
import { Settings } from '../../platform/config/settings.js';
import { AppError, invalidField } from '../../platform/errors/app-error.js';
import type { Account } from '../account.entity.js';
import { type AccountToken, isRepeated, type RepeatedRegistration } from '../links/account-token.entity.js';
import { PasswordHasher } from '../passwords/password-hasher.js';
import { RateLimiter } from '../rate-limits/rate-limiter.js';
import type { Visit } from '../visit.js';

export interface Proof {
  password?: string | null;
  /** The caller's account, if it is of this kind. */
  signedInAs?: number;
  /** Asks for what AUTH_STRICT demands. */
  requireProof?: boolean | null;
}

export interface Link {
  token: AccountToken;
  account: Account;
  repeats: RepeatedRegistration[];
}

/** A link shows who reads the mailbox, but not that they chose the password: a stranger can have it sent. */
@Injectable()
export class ConfirmationProof {
  constructor(
    private readonly hasher: PasswordHasher,
    private readonly limiter: RateLimiter,
    private readonly settings: Settings,
  ) {}

  /** Resolves to the repeated registration that is being confirmed, or to null for the account as it is stored. */
  async check(link: Link, proof: Proof, visit: Visit): Promise<RepeatedRegistration | null> {
    const candidates = candidatesOf(link);
    if (proof.password != null) return this.checkPassword(proof.password, link.account, candidates, visit);
    // A session says nothing about the password of a later registration.
    if (proof.signedInAs === link.account.id && candidates.includes(null)) return null;
    if (this.settings.AUTH_STRICT || proof.requireProof || candidates.length > 1)
      throw new AppError('BAD_USER_INPUT', 'PROOF_REQUIRED');
    return candidates[0] ?? null;
  }

  /** Guesses here count against the limits of logins. */
  private async checkPassword(
    password: string,
    account: Account,
    candidates: (RepeatedRegistration | null)[],
    visit: Visit,
  ): Promise<RepeatedRegistration | null> {
    await this.limiter.byAddress('LOGIN', visit);
    await this.limiter.byAccount('LOGIN', account.email);
    for (const candidate of candidates) {
      const { matches } = await this.hasher.verify(password, (candidate ?? account).passwordHash);
      if (matches) return candidate;
    }
    throw wrongPassword();
  }
}

/** What a link may confirm. Nobody knows who asked for a resent one, so it stands for every registration. */
function candidatesOf({ token, account, repeats }: Link): (RepeatedRegistration | null)[] {
  if (isRepeated(token.registration)) return [token.registration];
  if (!token.isResent) return [null];
  const rivals = repeats.filter(({ passwordHash }) => passwordHash !== account.passwordHash);
  return [null, ...rivals];
}

export function wrongPassword(): AppError {
  return invalidField('password', 'WRONG_PASSWORD');
}
