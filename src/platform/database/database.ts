import { type EntityManager, type Knex, MikroORM } from '@mikro-orm/postgresql';
import type pg from 'pg';
import sql, { type Sql } from 'sql-template-tag';
import { CommitHooks } from './commit-hooks.js';
import type { ConnectionOptions } from './connection.js';
import { Connections } from './connections.js';
import { type Entities, ormOptions } from './orm-options.js';
import { currentMeter, type ReadMeter } from './read-meter.js';
import { type ReplicaOptions, Replicas } from './replicas.js';
import { RowPool } from './row-pool.js';
import { ScanQueue } from './scan-queue.js';

// Shares of the connections for reads.
const PRIORITY_SHARE = 1 / 5;
const SCAN_SHARE = 1 / 4;

/** Writes go through MikroORM in `transaction`. Reads skip entities, the largest cost, and use `rows`. */
export class Database {
  readonly orm: MikroORM;
  readonly pool: RowPool;
  readonly replicas?: Replicas;
  private readonly commitHooks = new CommitHooks();
  private readonly connections: Connections;
  private readonly reserve: RowPool;
  private readonly replicaScans: ScanQueue;
  private readonly primaryScans: ScanQueue;

  constructor(options: ConnectionOptions, entities: Entities, replicas?: ReplicaOptions) {
    const shareOfPool = (share: number): number => Math.max(1, Math.floor(options.poolSize * share));
    const reserved = shareOfPool(PRIORITY_SHARE);
    this.connections = new Connections(options);
    this.orm = MikroORM.initSync(ormOptions(this.connections, entities));
    this.orm.em.getEventManager().registerSubscriber(this.commitHooks);
    this.pool = new RowPool(this.connections, options.poolSize - reserved);
    this.reserve = new RowPool(this.connections, reserved);
    if (replicas?.urls.length) this.replicas = new Replicas(replicas, options);
    this.replicaScans = new ScanQueue(shareOfPool(SCAN_SHARE) * (replicas?.urls.length || 1));
    this.primaryScans = new ScanQueue(shareOfPool(SCAN_SHARE));
  }

  /** Each transaction has an entity manager of its own, so a failed one leaves no edits for the next to flush. */
  transaction<Result>(work: (em: EntityManager) => Promise<Result>): Promise<Result> {
    return this.orm.em.fork().transactional(work);
  }

  /** Runs an action, which must not throw, once the transaction of `em` has committed. */
  afterCommit(em: EntityManager, action: () => void): void {
    this.assertInTransaction(em);
    this.commitHooks.add(em, action);
  }

  assertInTransaction(em: EntityManager): void {
    if (em.config === this.orm.config && em.isInTransaction()) return;
    throw new Error('Expected the entity manager of a running transaction, as `Database.transaction` gives.');
  }

  /**
   * Timestamps arrive as ISO strings, dates as YYYY-MM-DD, `numeric` and `bigint` as numbers.
   * Outside a transaction, the rows count against the running request's MAX_RESPONSE_BYTES.
   */
  async rows<Row>(query: Sql, transaction?: EntityManager): Promise<Row[]> {
    if (transaction) return this.connections.rows(await this.connectionOf(transaction), query);
    return tracked((meter) => this.pool.rows(query, meter));
  }

  /** For the short statements that signing in and sessions wait for. They never queue behind other reads. */
  priorityRows<Row>(query: Sql): Promise<Row[]> {
    return (this.pool.isFull ? this.reserve : this.pool).rows(query);
  }

  /** For reads that may lag a little behind the latest write. Never for sessions. */
  replicaRows<Row>(query: Sql): Promise<Row[]> {
    return tracked((meter) => this.fromAnyServer(query, meter));
  }

  /** As `rows`, for a read that can go through many more rows than it returns. These take turns. */
  scanRows<Row>(query: Sql): Promise<Row[]> {
    return tracked((meter) => this.primaryScans.run(() => this.pool.rows(query, meter), meter));
  }

  /** The same, for one that may lag. */
  replicaScanRows<Row>(query: Sql): Promise<Row[]> {
    return tracked((meter) => this.replicaScans.run(() => this.fromAnyServer(query, meter), meter));
  }

  async row<Row>(query: Sql, transaction?: EntityManager): Promise<Row | null> {
    return (await this.rows<Row>(query, transaction))[0] ?? null;
  }

  /** Counts the rows of `from`: a table, with any joins and conditions. */
  async count(from: Sql): Promise<number> {
    return (await this.row<{ count: number }>(sql`select count(*) from ${from}`))!.count;
  }

  /** The driver's connection under a transaction, for what only it can do, such as COPY. */
  connectionOf(transaction: EntityManager): Promise<pg.Client> {
    const { client } = transaction.getTransactionContext() as { client: Knex.Client };
    return client.acquireConnection() as Promise<pg.Client>;
  }

  usage(): Record<'read' | 'write', { busy: number; idle: number; waiting: number }> {
    const idle = this.pool.idleCount + this.reserve.idleCount;
    const busy = this.pool.totalCount + this.reserve.totalCount - idle;
    const waiting = this.pool.waitingCount + this.reserve.waitingCount;
    const writes = (this.orm.em.getKnex().client as Knex.Client).pool!;
    return {
      read: { busy, idle, waiting },
      write: { busy: writes.numUsed(), idle: writes.numFree(), waiting: writes.numPendingAcquires() },
    };
  }

  async close(): Promise<void> {
    await Promise.all([this.orm.close(), this.pool.end(), this.reserve.end(), this.replicas?.close()]);
  }

  private async fromAnyServer<Row>(query: Sql, meter?: ReadMeter): Promise<Row[]> {
    return (await this.replicas?.rows<Row>(query, meter)) ?? this.pool.rows(query, meter);
  }
}

function tracked<Row>(read: (meter?: ReadMeter) => Promise<Row[]>): Promise<Row[]> {
  const meter = currentMeter.getStore();
  return meter ? meter.track(() => read(meter)) : read();
}
