import type pg from 'pg';
import type { Sql } from 'sql-template-tag';
import { type ConnectionOptions, setUpConnection } from './connection.js';
import { OutdatedStatement, queryRows } from './statements.js';
import { isReadOnlyRefusal } from './unavailable.js';

/**
 * The connections of all pools to one server. Some faults stay with a connection for life: it was opened
 * while the database was read-only, or has prepared statements for columns that have changed since.
 * What one connection has, those opened beside it have too, so all of them are retired together.
 */
export class Connections {
  private usable = new WeakSet<pg.ClientBase>();

  constructor(readonly options: ConnectionOptions) {}

  async setUp(client: pg.ClientBase): Promise<void> {
    // Before the wait, so that a retirement in the meantime includes this connection.
    this.usable.add(client);
    await setUpConnection(client, this.options);
    // Heard on the connection itself, so that the ORM's statements count too.
    (client as pg.Client).connection.on('errorMessage', (error: Error) => {
      if (isReadOnlyRefusal(error)) this.retireWith(client);
    });
  }

  /** A pool asks before it lends a connection. */
  isUsable(client: pg.ClientBase): boolean {
    // A destroyed socket tells its pool only on a later tick.
    return this.usable.has(client) && !(client as pg.Client).connection.stream.destroyed;
  }

  async rows<Row>(client: pg.ClientBase, query: Sql): Promise<Row[]> {
    try {
      return await queryRows<Row>(client, query);
    } catch (error) {
      if (error instanceof OutdatedStatement) this.retireWith(client);
      throw error;
    }
  }

  private retireWith(client: pg.ClientBase): void {
    if (this.usable.has(client)) this.usable = new WeakSet();
  }
}
