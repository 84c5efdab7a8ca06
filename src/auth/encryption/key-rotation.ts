import { type EntityManager, LockMode } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { Settings } from '../../platform/config/settings.js';
import { Database } from '../../platform/database/database.js';
import { UsageError } from '../../platform/errors/usage-error.js';
import type { Owner } from '../account-kind.js';
import { TotpFactor } from '../totp/totp-factor.entity.js';
import { SecretCipher } from './secret-cipher.js';

const BATCH_SIZE = 500;

export interface RotationReport {
  reencrypted: number;
  /** The accounts whose secret neither key opens. */
  unreadable: Owner[];
}

/** Moves every stored secret to ENCRYPTION_KEY, a batch at a time, while servers go on running. */
@Injectable()
export class KeyRotation {
  constructor(
    private readonly database: Database,
    private readonly cipher: SecretCipher,
    private readonly settings: Settings,
  ) {}

  async run(): Promise<RotationReport> {
    // Never to the generated key: a shell without NODE_ENV would put production's secrets under one that no server has.
    if (!this.settings.ENCRYPTION_KEY) throw new UsageError('Set ENCRYPTION_KEY to the new key.');
    const report: RotationReport = { reencrypted: 0, unreadable: [] };
    let last: Owner | undefined = { kind: '', accountId: 0 };
    while (last) {
      const after: Owner = last;
      last = await this.database.transaction(async (em) => {
        const factors = await batchAfter(em, after);
        for (const factor of factors) this.reencrypt(factor, report);
        return factors.at(-1);
      });
    }
    return report;
  }

  private reencrypt(factor: TotpFactor, report: RotationReport): void {
    for (const column of ['secret', 'pendingSecret'] as const) {
      const stored = factor[column];
      if (!stored || this.cipher.isUnderCurrentKey(stored)) continue;
      const secret = this.cipher.decrypt(stored, factor);
      if (secret !== null) {
        factor[column] = this.cipher.encrypt(secret, factor);
        report.reencrypted += 1;
      } else if (column === 'secret') {
        report.unreadable.push({ kind: factor.kind, accountId: factor.accountId });
      }
    }
  }
}

function batchAfter(em: EntityManager, { kind, accountId }: Owner): Promise<TotpFactor[]> {
  const isLater = { $or: [{ kind: { $gt: kind } }, { kind, accountId: { $gt: accountId } }] };
  return em.find(TotpFactor, isLater, {
    orderBy: { kind: 'asc', accountId: 'asc' },
    limit: BATCH_SIZE,
    lockMode: LockMode.PESSIMISTIC_WRITE,
  });
}
