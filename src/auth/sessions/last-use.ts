import { Injectable } from '@nestjs/common';
import sql, { raw } from 'sql-template-tag';
import { Database } from '../../platform/database/database.js';
import { isReadOnlyRefusal } from '../../platform/database/unavailable.js';

// `lastUsedAt` is this coarse so that reading does not mean writing.
const PRECISION_MS = 60_000;
// Each refused write costs the server its connections.
const REST_WHILE_READ_ONLY_MS = 5000;

interface Used {
  id: string;
  lastUsedAt: Date | null;
}

/** Keeps the `lastUsedAt` of sessions and keys. */
@Injectable()
export class LastUse {
  private restingUntil = 0;

  constructor(private readonly database: Database) {}

  isStale({ lastUsedAt }: Used): boolean {
    return !lastUsedAt || Date.now() - lastUsedAt.getTime() > PRECISION_MS;
  }

  /** A database that is read-only for a while must not fail the reads of those who are signed in. */
  async mark(table: 'sessions' | 'api_keys', { id, lastUsedAt }: Used): Promise<void> {
    if (Date.now() < this.restingUntil) return;
    try {
      await this.database.priorityRows(sql`
        update ${raw(table)} set last_used_at = ${new Date()}
        where id = ${id} and last_used_at is not distinct from ${lastUsedAt}`);
    } catch (error) {
      if (!isReadOnlyRefusal(error)) throw error;
      this.restingUntil = Date.now() + REST_WHILE_READ_ONLY_MS;
    }
  }
}
