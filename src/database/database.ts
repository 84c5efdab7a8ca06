import { type EntityManager, type Knex, MikroORM } from '@mikro-orm/postgresql';
import type pg from 'pg';
import sql, { type Sql } from 'sql-template-tag';
import { type ConnectionOptions, queryRows } from './connection.js';
import { type Entities, ormOptions } from './orm-options.js';
import { Replicas } from './replicas.js';
import { RowPool } from './row-pool.js';

/** Writes go through MikroORM in `transaction`. Reads skip entities, the largest cost, and use `rows`. */
export class Database {
  readonly orm: MikroORM;
  readonly pool: RowPool;
  private readonly replicas: Replicas;

  constructor(connection: ConnectionOptions, entities: Entities, replicaUrls: string[] = []) {
    this.orm = MikroORM.initSync(ormOptions(connection, entities));
    this.pool = new RowPool(connection);
    this.replicas = new Replicas(replicaUrls, connection);
  }

  /** Each transaction has an entity manager of its own, so a failed one leaves no edits for the next to flush. */
  transaction<Result>(work: (em: EntityManager) => Promise<Result>): Promise<Result> {
    return this.orm.em.fork().transactional(work);
  }

  /** Timestamps arrive as ISO strings, dates as YYYY-MM-DD, `numeric` and `bigint` as numbers. */
  async rows<Row>(query: Sql, transaction?: EntityManager): Promise<Row[]> {
    return transaction ? queryRows(await this.connectionOf(transaction), query) : this.pool.rows(query);
  }

  /** For the short statements that signing in and sessions wait for. They never queue behind other reads. */
  priorityRows<Row>(query: Sql): Promise<Row[]> {
    return this.pool.rows(query);
  }

  /** For reads that may lag a little behind the latest write. Never for sessions. */
  async replicaRows<Row>(query: Sql): Promise<Row[]> {
    return (await this.replicas.rows<Row>(query)) ?? this.pool.rows(query);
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
    const { totalCount, idleCount, waitingCount } = this.pool;
    const writes = (this.orm.em.getKnex().client as Knex.Client).pool!;
    return {
      read: { busy: totalCount - idleCount, idle: idleCount, waiting: waitingCount },
      write: { busy: writes.numUsed(), idle: writes.numFree(), waiting: writes.numPendingAcquires() },
    };
  }

  async close(): Promise<void> {
    await Promise.all([this.orm.close(), this.pool.end(), this.replicas.close()]);
  }
}
