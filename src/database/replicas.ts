import type { Sql } from 'sql-template-tag';
import type { ConnectionOptions } from './connection.js';
import { RowPool } from './row-pool.js';
import { isDatabaseUnavailable } from './unavailable.js';

const REST_AFTER_FAILURE_MS = 5000;
const STATEMENT_TIMED_OUT = '57014';

/** Spreads reads over streaming replicas, and leaves one alone for a while once it has failed. */
export class Replicas {
  private readonly replicas: { pool: RowPool; restingUntil: number }[];
  private turn = 0;

  constructor(urls: string[], options: ConnectionOptions) {
    this.replicas = urls.map((url) => ({ pool: new RowPool({ ...options, url }), restingUntil: 0 }));
  }

  /** Resolves to undefined when no replica could answer, and the primary should. */
  async rows<Row>(query: Sql): Promise<Row[] | undefined> {
    const ready = this.replicas.filter(({ restingUntil }) => restingUntil <= Date.now());
    const replica = ready[this.turn++ % ready.length];
    try {
      return await replica?.pool.rows<Row>(query);
    } catch (error) {
      // What is too slow here is too slow there.
      if ((error as { code?: string }).code === STATEMENT_TIMED_OUT) throw error;
      if (isDatabaseUnavailable(error)) replica!.restingUntil = Date.now() + REST_AFTER_FAILURE_MS;
      return undefined;
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.replicas.map(({ pool }) => pool.end()));
  }
}
