import pg from 'pg';
import type { Sql } from 'sql-template-tag';
import { clientConfig } from './connection.js';
import type { Connections } from './connections.js';
import { metered, type ReadMeter } from './read-meter.js';
import { mayWorkOnNewConnection } from './unavailable.js';

/** Connections for statements that return plain rows. */
export class RowPool extends pg.Pool {
  constructor(
    private readonly connections: Connections,
    size = connections.options.poolSize,
  ) {
    super({
      ...clientConfig(connections.options),
      max: size,
      idleTimeoutMillis: 300_000,
      // eslint-disable-next-line @typescript-eslint/no-misused-promises -- pg awaits this hook, though its types do not say so.
      onConnect: (client) => connections.setUp(client),
    });
    // A broken idle connection leaves the pool by itself.
    this.on('error', () => undefined);
  }

  /** Whether one more statement would have to wait for a connection. */
  get isFull(): boolean {
    const busy = this.totalCount - this.idleCount;
    return busy + this.waitingCount >= this.options.max;
  }

  async rows<Row>(query: Sql, meter?: ReadMeter): Promise<Row[]> {
    try {
      return await this.run<Row>(query, meter);
    } catch (error) {
      if (!mayWorkOnNewConnection(error)) throw error;
      return this.run<Row>(query, meter);
    }
  }

  private async run<Row>(query: Sql, meter?: ReadMeter): Promise<Row[]> {
    const client = await this.usableClient();
    const statement = (): Promise<Row[]> => this.connections.rows<Row>(client, query);
    try {
      return await (meter ? metered(client, meter, statement) : statement());
    } finally {
      client.release(!this.connections.isUsable(client));
    }
  }

  private async usableClient(): Promise<pg.PoolClient> {
    for (;;) {
      const client = await this.connect();
      if (this.connections.isUsable(client)) return client;
      client.release(true);
    }
  }
}
