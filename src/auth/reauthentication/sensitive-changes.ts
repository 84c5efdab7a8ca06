import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { stepRequired } from '../../platform/errors/app-error.js';
import type { Account } from '../account.entity.js';
import { AccountsService } from '../accounts.service.js';
import { RateLimiter } from '../rate-limits/rate-limiter.js';
import { Session } from '../sessions/session.entity.js';
import { notSignedIn } from '../sessions/sessions.service.js';
import type { Viewer } from '../viewer.js';

/** What a stolen session must not be enough for: changing factors, making a key, exporting. */
@Injectable()
export class SensitiveChanges {
  constructor(
    private readonly database: Database,
    private readonly accounts: AccountsService,
    private readonly limiter: RateLimiter,
    private readonly settings: Settings,
  ) {}

  /** Runs a change to the viewer's own account, under its row lock, if the viewer may make one. */
  async run<Result>(
    viewer: Viewer,
    change: (em: EntityManager, account: Account) => Promise<Result>,
  ): Promise<Result> {
    // Whoever signed up with someone else's address could otherwise keep its owner out for good.
    if (!viewer.account.confirmedAt && this.settings.AUTH_CONFIRMATION !== 'off')
      throw stepRequired('CONFIRMATION_REQUIRED');
    this.assertRecentProof(viewer);
    await this.limiter.byCaller('SECURITY', viewer);

    return this.database.transaction(async (em) => {
      const account = await this.accounts.lockIfPresent(em, viewer.account.id);
      // A reset or an admin may have ended the session since the request began.
      const isSignedIn = (await em.count(Session, { id: viewer.sessionId })) > 0;
      if (!account || !isSignedIn) throw notSignedIn();
      return change(em, account);
    });
  }

  hasRecentProof({ provenAt }: Viewer): boolean {
    return provenAt !== undefined && Date.now() - provenAt.getTime() <= this.settings.AUTH_RECENT_PROOF;
  }

  assertRecentProof(viewer: Viewer): void {
    if (!this.hasRecentProof(viewer)) throw stepRequired('RECENT_PROOF_REQUIRED');
  }
}
