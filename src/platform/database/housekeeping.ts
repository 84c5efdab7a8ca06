import { Injectable } from '@nestjs/common';
import sql, { raw, type Sql } from 'sql-template-tag';
import { BackgroundJobs } from '../runtime/background-jobs.js';
import { Database } from './database.js';

const EVERY_TEN_MINUTES = 600_000;
const BATCH_SIZE = 5000;

/** Deletes rows that have outlived their use, in batches small enough to hold up nobody. */
@Injectable()
export class Housekeeping {
  private readonly expiredByTable = new Map<string, Sql>();

  constructor(
    private readonly database: Database,
    jobs: BackgroundJobs,
  ) {
    jobs.register({
      name: 'housekeeping',
      intervalMs: EVERY_TEN_MINUTES,
      run: (stopping) => this.sweep(stopping),
    });
  }

  deleteFrom(table: string, expired: Sql = sql`expires_at < now()`): void {
    this.expiredByTable.set(table, expired);
  }

  private async sweep(stopping: AbortSignal): Promise<void> {
    for (const [table, expired] of this.expiredByTable) {
      const batch = sql`select ctid from ${raw(table)} where ${expired} limit ${BATCH_SIZE} for update skip locked`;
      const deletion = sql`delete from ${raw(table)} where ctid = any(array(${batch})) returning 1`;
      while (!stopping.aborted && (await this.database.rows(deletion)).length === BATCH_SIZE);
    }
  }
}
