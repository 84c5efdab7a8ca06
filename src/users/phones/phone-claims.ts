import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import sql from 'sql-template-tag';
import { DEFAULT_KIND } from '../../auth/account-kind.js';
import type { Registration } from '../../auth/registration/registration.service.js';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { invalidField } from '../../platform/errors/app-error.js';
import { phoneKey, STORED_PHONE_KEY } from './phone-number.js';

/** Decides whether a user may have a phone number. Between concurrent claims, the unique index decides. */
@Injectable()
export class PhoneClaims {
  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
  ) {}

  /** Adds the number to a registration's other unique values. */
  claimAtSignUp(phone: string, others: Required<Registration>['unique']): Registration['unique'] {
    const check = async (em: EntityManager, claimantId?: number): Promise<void> => {
      await this.check(em, phone, claimantId);
      await others.check(em, claimantId);
    };
    return { values: { ...others.values, phone }, check };
  }

  async check(em: EntityManager, phone: string, claimantId?: number): Promise<void> {
    const holders = await this.database.rows<{ id: number }>(
      sql`select id from users where ${STORED_PHONE_KEY} = ${phoneKey(phone)}`,
      em,
    );
    if (holders.some(({ id }) => id === claimantId)) return;
    for (const { id } of holders) {
      if (!(await this.releaseIfAbandoned(em, id))) throw invalidField('phone', 'TAKEN');
    }
  }

  /** A sign-up that could never be used, and whose link has expired, gives its number up. */
  private async releaseIfAbandoned(em: EntityManager, userId: number): Promise<boolean> {
    const { AUTH_CONFIRMATION, AUTH_CONFIRM_WITHIN } = this.settings;
    if (AUTH_CONFIRMATION !== 'required') return false;
    const release = sql`
      update users set phone = null, updated_at = now()
      where id = ${userId} and confirmed_at is null and password_hash is not null and sign_in_count = 0
        and updated_at < ${new Date(Date.now() - AUTH_CONFIRM_WITHIN)}
        and not exists (select from sessions where kind = ${DEFAULT_KIND} and account_id = ${userId})
      returning id`;
    return (await this.database.row(release, em)) !== null;
  }
}
