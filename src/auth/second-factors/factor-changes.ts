import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { forbidden } from '../../platform/errors/app-error.js';
import type { Account } from '../account.entity.js';
import { Challenges } from '../challenges/challenges.js';
import { SessionsService } from '../sessions/sessions.service.js';
import type { Viewer } from '../viewer.js';
import { SecondFactors } from './second-factors.js';

/** What goes with adding or removing a factor of any type. The caller holds the account's row lock. */
@Injectable()
export class FactorChanges {
  constructor(
    private readonly factors: SecondFactors,
    private readonly sessions: SessionsService,
    private readonly challenges: Challenges,
  ) {}

  /** With an account's first factor, the other devices are signed out: each has shown a password at most. */
  async beforeAdding(em: EntityManager, { account, sessionId }: Viewer): Promise<void> {
    const types = await this.factors.typesOf(em, account);
    if (types.length === 0) await this.sessions.endAll(em, account.id, { id: { $ne: sessionId } });
  }

  /** Throws, and so undoes the removal, if the account needs a factor and has none left. */
  async afterRemoving(em: EntityManager, account: Account): Promise<void> {
    await em.flush();
    const types = await this.factors.typesOf(em, account);
    if (types.length === 0 && this.factors.isRequiredOf(account)) throw forbidden('LAST_SECOND_FACTOR');
    // They name the factors that there were.
    await this.challenges.revokeAll(em, account.id);
  }
}
