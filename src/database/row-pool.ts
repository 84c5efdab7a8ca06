import pg from 'pg';
import type { Sql } from 'sql-template-tag';
import { clientConfig, type ConnectionOptions, queryRows, setUpConnection } from './connection.js';

/** Connections for statements that return plain rows. */
export class RowPool extends pg.Pool {
  constructor(options: ConnectionOptions) {
    super({
      ...clientConfig(options),
      max: options.poolSize,
      idleTimeoutMillis: 300_000,
      // eslint-disable-next-line @typescript-eslint/no-misused-promises -- pg awaits this hook, though its types do not say so.
      onConnect: (client) => setUpConnection(client, options),
    });
    // A broken idle connection leaves the pool by itself.
    this.on('error', () => undefined);
  }

  async rows<Row>(query: Sql): Promise<Row[]> {
    const client = await this.connect();
    try {
      return await queryRows<Row>(client, query);
    } finally {
      client.release();
    }
  }
}
