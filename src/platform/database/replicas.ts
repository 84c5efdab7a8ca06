import type { Sql } from 'sql-template-tag';
import { AppError } from '../errors/app-error.js';
import type { Log } from '../telemetry/log.js';
import type { ConnectionOptions } from './connection.js';
import { Connections } from './connections.js';
import type { ReadMeter } from './read-meter.js';
import { causeOf } from './refusals.js';
import { RowPool } from './row-pool.js';

const REST_AFTER_FAILURE_MS = 5000;
// SQLSTATE: a bad value, or too slow. The primary would say the same.
const FAULT_OF_THE_STATEMENT = /^(22|57014)/;
// Where the tables are is the same on every server.
const INHERITED_PARAMETERS = ['schema', 'options'];

export interface ReplicaOptions {
  urls: string[];
  log: Log;
}

interface Replica {
  host: string;
  pool: RowPool;
  /** Of the last read, if that failed. */
  failedAt?: number;
}

/** Spreads reads over streaming replicas, and leaves one alone for a while once it has failed. */
export class Replicas {
  private readonly replicas: Replica[];
  private readonly log: Log;
  private turn = 0;

  constructor({ urls, log }: ReplicaOptions, primary: ConnectionOptions) {
    this.log = log;
    this.replicas = urls.map((given) => {
      const url = withInherited(given, primary.url);
      return { host: url.host, pool: new RowPool(new Connections({ ...primary, url: url.href })) };
    });
  }

  /** Resolves to undefined when no replica could answer, and the primary should. */
  async rows<Row>(query: Sql, meter?: ReadMeter): Promise<Row[] | undefined> {
    const ready = this.replicas.filter(({ failedAt = 0 }) => Date.now() - failedAt >= REST_AFTER_FAILURE_MS);
    const replica = ready[this.turn++ % ready.length];
    if (!replica) return undefined;
    try {
      const rows = await replica.pool.rows<Row>(query, meter);
      this.noteSuccess(replica);
      return rows;
    } catch (error) {
      const { code = '' } = error as { code?: string };
      if (error instanceof AppError || FAULT_OF_THE_STATEMENT.test(code)) throw error;
      this.noteFailure(replica, error);
      return undefined;
    }
  }

  /** How many there are, by the outcome of their last read. */
  health(): Record<'up' | 'failing', number> {
    const failing = this.replicas.filter(({ failedAt }) => failedAt !== undefined).length;
    return { up: this.replicas.length - failing, failing };
  }

  async close(): Promise<void> {
    await Promise.all(this.replicas.map(({ pool }) => pool.end()));
  }

  private noteSuccess(replica: Replica): void {
    if (replica.failedAt !== undefined) this.log.info({ replica: replica.host }, 'A replica answers again');
    replica.failedAt = undefined;
  }

  // An outage is one line in the log, not one a read.
  private noteFailure(replica: Replica, error: unknown): void {
    if (replica.failedAt === undefined) {
      const details = { replica: replica.host, cause: causeOf(error), error };
      this.log.warn(details, 'A replica failed; other servers answer its reads');
    }
    replica.failedAt = Date.now();
  }
}

function withInherited(replicaUrl: string, primaryUrl: string): URL {
  const url = new URL(replicaUrl);
  const primary = new URL(primaryUrl).searchParams;
  for (const name of INHERITED_PARAMETERS) {
    const value = primary.get(name);
    if (value && !url.searchParams.has(name)) url.searchParams.set(name, value);
  }
  return url;
}
