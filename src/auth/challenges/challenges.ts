import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database.js';
import { AppError } from '../../platform/errors/app-error.js';
import { AccountKind } from '../account-kind.js';
import { randomToken, tokenDigest } from '../links/account-token.entity.js';
import { Challenge, type ChallengePurpose } from './challenge.entity.js';

export const CHALLENGE_LIFETIME_MS = 5 * 60_000;

/** Kept in PostgreSQL, so a flow can begin on one server and end on another. */
@Injectable()
export class Challenges {
  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
  ) {}

  /** Returns the challenge in base64url. */
  issue(
    em: EntityManager,
    purpose: ChallengePurpose,
    accountId?: number,
    details: Pick<Challenge, 'userHandle' | 'ssoIdentityId'> = {},
  ): string {
    const challenge = randomToken();
    em.create(Challenge, {
      digest: tokenDigest(challenge),
      kind: this.kind.name,
      accountId,
      purpose,
      ...details,
      expiresAt: new Date(Date.now() + CHALLENGE_LIFETIME_MS),
    });
    return challenge;
  }

  /** Checks a challenge without using it up. */
  async find(
    purpose: ChallengePurpose,
    challenge: string,
    em = this.database.orm.em.fork(),
  ): Promise<Challenge> {
    const where = { digest: tokenDigest(challenge), kind: this.kind.name, purpose };
    const found = await em.findOne(Challenge, where);
    if (!found || found.expiresAt <= new Date()) throw invalidChallenge();
    return found;
  }

  /** Of two concurrent uses, the second finds nothing to delete. */
  async redeem(em: EntityManager, { digest }: Challenge): Promise<void> {
    if ((await em.nativeDelete(Challenge, { digest })) === 0) throw invalidChallenge();
  }

  async revokeAll(em: EntityManager, accountId: number): Promise<void> {
    await em.nativeDelete(Challenge, { kind: this.kind.name, accountId });
  }
}

export function invalidChallenge(): AppError {
  // The next step is to start again.
  return new AppError('UNAUTHENTICATED', 'INVALID_CHALLENGE', { nextStep: {} });
}
