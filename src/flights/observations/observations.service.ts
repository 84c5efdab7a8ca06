import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { pipeline } from 'node:stream/promises';
import type pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import sql from 'sql-template-tag';
import { Database } from '../../platform/database/database.js';
import { AlertTrigger } from '../alerts/alert-trigger.js';
import { COPY_COLUMNS } from './copy-format.js';
import { derive } from './derive.js';
import { type Load, loads } from './loads.js';
import type { Observation, ObservationInput } from './observation.js';
import { validate } from './validate.js';

export interface Stored {
  imported: number;
  duplicates: number;
}

interface HighestIds {
  flight: number;
  summary: number;
}

/** The one way in for fare observations, whatever their source. */
@Injectable()
export class ObservationsService {
  constructor(
    private readonly database: Database,
    private readonly alerts: AlertTrigger,
  ) {}

  /** Throws an AppError that names every invalid field. */
  check(input: ObservationInput): Observation {
    validate(input);
    return derive(input);
  }

  /** Adds those that are not stored yet, and triggers alerts. Memory stays bounded however many batches come. */
  async store(batches: AsyncIterable<Observation[]> | Observation[][], em: EntityManager): Promise<Stored> {
    const client = await this.database.connectionOf(em);
    // COPY cannot skip duplicates, so rows pass through a table that ends with the transaction, as poolers need.
    await client.query(
      `create temporary table incoming_flights on commit drop as select ${COPY_COLUMNS} from flights with no data`,
    );
    const stored = { imported: 0, duplicates: 0 };
    const before = await this.highestIds(em);
    let newestRecordedAt = 0;
    let writing = Promise.resolve();
    try {
      // PostgreSQL writes one load while the next is being read.
      for await (const load of loads(batches)) {
        newestRecordedAt = Math.max(newestRecordedAt, load.newestRecordedAt);
        await writing;
        writing = insert(client, load).then((imported) => {
          stored.imported += imported;
          stored.duplicates += load.rows - imported;
        });
        // A failure is thrown by the next `await writing`. Until then, Node must not take it for unhandled.
        writing.catch(() => undefined);
      }
    } finally {
      await writing;
    }
    await client.query('drop table incoming_flights');
    if (stored.imported === 0) return stored;
    // Once, at the end: merging after each load would leave dead rows for every later load to step over.
    await this.database.rows(sql`select merge_fare_summaries(${before.summary})`, em);
    await this.alerts.fire(em, before.flight, newestRecordedAt);
    return stored;
  }

  private async highestIds(em: EntityManager): Promise<HighestIds> {
    const query = sql`
      select (select coalesce(max(id), 0) from flights) as flight,
        (select coalesce(max(id), 0) from fare_summaries) as summary`;
    return (await this.database.row<HighestIds>(query, em))!;
  }
}

async function insert(client: pg.Client, { bytes }: Load): Promise<number> {
  await pipeline([bytes], client.query(copyFrom('copy incoming_flights from stdin')));
  // Two statements give two results.
  const [inserted] = (await client.query(`
    insert into flights (${COPY_COLUMNS}) select * from incoming_flights on conflict do nothing;
    truncate incoming_flights`)) as unknown as [pg.QueryResult];
  return inserted.rowCount ?? 0;
}
