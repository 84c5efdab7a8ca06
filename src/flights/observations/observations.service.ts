import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { pipeline } from 'node:stream/promises';
import type pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { Database } from '../../database/database.js';
import { COPY_COLUMNS, copyLine } from './copy-format.js';
import { derive } from './derive.js';
import type { Observation, ObservationInput } from './observation.js';
import { validate } from './validate.js';

export interface Stored {
  imported: number;
  duplicates: number;
}

const ROWS_PER_COPY = 5000;

/** The one way in for fare observations, whatever their source. */
@Injectable()
export class ObservationsService {
  constructor(private readonly database: Database) {}

  /** Throws an AppError that names every invalid field. */
  check(input: ObservationInput): Observation {
    validate(input);
    return derive(input);
  }

  /** Adds those that are not stored yet. Memory stays bounded however many batches come. */
  async store(batches: AsyncIterable<Observation[]> | Observation[][], em: EntityManager): Promise<Stored> {
    const client = await this.database.connectionOf(em);
    // COPY cannot skip duplicates, so rows pass through a table that ends with the transaction, as poolers need.
    await client.query(
      `create temporary table incoming_flights on commit drop as select ${COPY_COLUMNS} from flights with no data`,
    );
    const stored = { imported: 0, duplicates: 0 };
    let writing = Promise.resolve();
    try {
      // PostgreSQL writes one load while the next is being read.
      for await (const lines of loads(batches)) {
        await writing;
        writing = insert(client, lines).then((imported) => {
          stored.imported += imported;
          stored.duplicates += lines.length - imported;
        });
        writing.catch(() => undefined);
      }
    } finally {
      await writing;
    }
    await client.query('drop table incoming_flights');
    return stored;
  }
}

async function* loads(batches: AsyncIterable<Observation[]> | Observation[][]): AsyncGenerator<string[]> {
  const lines: string[] = [];
  for await (const batch of batches) {
    for (const observation of batch) {
      if (lines.push(copyLine(observation)) === ROWS_PER_COPY) yield lines.splice(0);
    }
  }
  if (lines.length > 0) yield lines;
}

async function insert(client: pg.Client, lines: string[]): Promise<number> {
  await pipeline([lines.join('')], client.query(copyFrom('copy incoming_flights from stdin')));
  const { rowCount } = await client.query(
    `insert into flights (${COPY_COLUMNS}) select * from incoming_flights on conflict do nothing`,
  );
  await client.query('truncate incoming_flights');
  return rowCount ?? 0;
}
