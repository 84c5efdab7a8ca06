import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { Database } from '../../platform/database/database.js';
import { AppError } from '../../platform/errors/app-error.js';
import type { Account } from '../account.entity.js';
import { AccountKind } from '../account-kind.js';
import type { Challenge } from '../challenges/challenge.entity.js';
import { Challenges, invalidChallenge } from '../challenges/challenges.js';
import type { FactorCheck } from '../second-factors/second-step.js';
import { type Assertion, readAssertion } from './credential-json.js';
import { Passkey } from './passkey.entity.js';
import { refusal, WebAuthn } from './web-authn.js';

/** An assertion with a good signature, which has yet to be used up. */
interface Signed {
  passkey: Passkey;
  challenge: Challenge;
  counter: number;
}

export interface Claim {
  /** Whose passkey it names, if anyone's. Nothing is proved until `check` has passed. */
  accountId?: number;
  /** As a `FactorCheck`: under the account's row lock, it uses the assertion up or resolves to the error. */
  check: (em: EntityManager) => Promise<AppError | null>;
}

/** Checks what an authenticator has signed. Each assertion works once. */
@Injectable()
export class AssertionChecker {
  constructor(
    private readonly kind: AccountKind,
    private readonly database: Database,
    private readonly challenges: Challenges,
    private readonly webAuthn: WebAuthn,
  ) {}

  /** For an account that is known already. Only its own passkeys count. */
  async answer(credential: string, account: Account): Promise<FactorCheck> {
    const { check } = await this.examine(credential, account);
    return check;
  }

  /** Does the slow part, without a lock. Whatever is wrong comes out of `check`, so that every failure is audited. */
  async examine(credential: string, expected?: Account): Promise<Claim> {
    let accountId: number | undefined;
    try {
      const assertion = readAssertion(credential);
      const passkey = await this.passkeyOf(assertion, expected);
      accountId = passkey.accountId;
      const signed = await this.verify(assertion, passkey, expected);
      return { accountId, check: (em) => this.use(em, signed).then(() => null, asRefusal) };
    } catch (error) {
      const refused = asRefusal(error);
      return { accountId, check: () => Promise.resolve(refused) };
    }
  }

  private async passkeyOf({ id }: Assertion, expected?: Account): Promise<Passkey> {
    const scope = expected ? this.kind.ownerOf(expected) : { kind: this.kind.name };
    const passkey = await this.database.orm.em.fork().findOne(Passkey, { ...scope, credentialId: id });
    if (!passkey) throw refusal('UNKNOWN_PASSKEY');
    return passkey;
  }

  private async verify(assertion: Assertion, passkey: Passkey, expected?: Account): Promise<Signed> {
    const challenge = await this.challenges.find('passkey assertion', assertion.clientData.challenge);
    if (challenge.accountId && challenge.accountId !== passkey.accountId) throw invalidChallenge();

    // An authenticator may leave the handle out only where the account was known beforehand.
    const { userHandle } = assertion.response;
    const isIdentified = Boolean(expected ?? challenge.accountId);
    const namesOwner = userHandle ? userHandle === passkey.userHandle : isIdentified;
    if (!namesOwner) throw refusal('PASSKEY_REFUSED');

    return { passkey, challenge, counter: await this.webAuthn.verifyAssertion(assertion, passkey) };
  }

  private async use(em: EntityManager, { passkey: { id }, challenge, counter }: Signed): Promise<void> {
    await this.challenges.redeem(em, challenge);
    // It may have been removed, or used, while the signature was checked.
    const passkey = await em.findOne(Passkey, { id });
    if (!passkey) throw refusal('UNKNOWN_PASSKEY');
    // Passkeys that are synced between devices do not count, and always say 0.
    if (passkey.counter > 0 && counter <= passkey.counter) throw refusal('PASSKEY_COUNTER_BEHIND');
    passkey.counter = counter;
    passkey.lastUsedAt = new Date();
  }
}

/** Throws again whatever is not the caller's fault. */
function asRefusal(error: unknown): AppError {
  if (error instanceof AppError && error.code !== 'SERVICE_UNAVAILABLE') return error;
  throw error;
}
