import { Injectable } from '@nestjs/common';
import sql from 'sql-template-tag';
import { Database } from '../../platform/database/database.js';
import { UsageError } from '../../platform/errors/usage-error.js';
import type { ImportCounts } from '../../platform/files/import-counts.js';
import { TableFile } from '../../platform/files/table-file.js';
import { Catalogue, DEFAULT_LOCALE } from '../../platform/i18n/catalogue.js';
import type { Observation } from '../observations/observation.js';
import { ObservationsService, type Stored } from '../observations/observations.service.js';
import type { Layout } from './field-source.js';
import { FlightFile, type ReadingOptions } from './flight-file.js';
import { columnTest, mayLackHeader } from './layout.js';
import { FareRules } from './responses/fare-rules.js';
import type { Rules } from './row-check.js';

export interface ImportOptions extends ReadingOptions {
  encoding?: string;
  sheet?: string;
  strict?: boolean;
  dryRun?: boolean;
}

export interface ImportReport {
  counts: ImportCounts;
  /** How many of the skipped rows --where left out. */
  filtered: number;
  warnings: string[];
  layout: Layout;
  firstRows: Observation[];
}

const ROWS_SHOWN = 3;
const ROWS_WORTH_ANALYSING = 5000;

/** A file is one transaction, so one that is refused or interrupted leaves nothing behind. */
@Injectable()
export class FlightImporter {
  constructor(
    private readonly database: Database,
    private readonly observations: ObservationsService,
    private readonly catalogue: Catalogue,
  ) {}

  async import(path: string, options: ImportOptions): Promise<ImportReport> {
    const { encoding, sheet } = options;
    const json = new FareRules(options);
    const table = await TableFile.open(path, {
      isColumn: columnTest(options),
      mayLackHeader: mayLackHeader(options),
      encoding,
      sheet,
      json,
    });
    try {
      if (options.strict && table.isPartial) {
        throw new UsageError(
          '--strict takes all rows or none, and several sheets have fares. Name one with --sheet.',
        );
      }
      const file = new FlightFile(table, options, this.rules());
      const firstRows: Observation[] = [];
      const batches = async function* (): AsyncGenerator<Observation[]> {
        for await (const batch of file.observations()) {
          firstRows.push(...batch.slice(0, ROWS_SHOWN - firstRows.length));
          yield batch;
        }
        if (options.strict) json.warnings.requireAllFares();
        if (options.strict) requireEverything(file);
      };
      const stored = await (options.dryRun ? count(batches()) : this.store(batches()));
      const { skipped, filtered, rejected, layout } = file;
      const warnings = [...file.warnings, ...json.warnings.all];
      return { counts: { ...stored, skipped, rejected }, filtered, warnings, layout, firstRows };
    } catch (error) {
      // The fares may be on a sheet that was left out.
      throw error instanceof UsageError
        ? new UsageError([error.message, ...table.warnings, ...json.warnings.all].join('\n'))
        : error;
    } finally {
      await table.close();
    }
  }

  private async store(batches: AsyncIterable<Observation[]>): Promise<Stored> {
    const stored = await this.database.transaction(async (em) => {
      // Two files with the same rows in another order would deadlock, so imports take turns.
      await this.database.rows(sql`select pg_advisory_xact_lock(hashtext('airside flights import'))`, em);
      return this.observations.store(batches, em);
    });
    if (stored.imported >= ROWS_WORTH_ANALYSING) {
      await this.database.rows(sql`analyze (skip_locked) flights`);
      // Merging leaves dead rows, which would slow every statistic until autovacuum came.
      await this.database.rows(sql`vacuum (analyze, skip_locked) fare_summaries`);
    }
    return stored;
  }

  private rules(): Rules {
    return {
      check: (input) => this.observations.check(input),
      describe: (problem) => this.catalogue.describe(DEFAULT_LOCALE, problem).message,
    };
  }
}

function requireEverything({ rejected, losses }: FlightFile): void {
  if (rejected === 0 && losses.length === 0) return;
  const cause = rejected > 0 ? `${rejected} could not be read` : 'some could be read only in part';
  throw new UsageError([`--strict takes all rows or none, and ${cause}.`, ...losses].join('\n'));
}

async function count(batches: AsyncIterable<Observation[]>): Promise<Stored> {
  let imported = 0;
  for await (const batch of batches) imported += batch.length;
  return { imported, duplicates: 0 };
}
