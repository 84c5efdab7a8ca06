import { UsageError } from '../../platform/errors/usage-error.js';
import type { Row } from '../../platform/files/row.js';
import type { TableFile } from '../../platform/files/table-file.js';
import { UnsettledError } from '../../platform/files/values/convention.js';
import type { Observation } from '../observations/observation.js';
import type { Layout } from './field-source.js';
import { MissingColumnError } from './find-column.js';
import { NoCurrencyError } from './flight-prices.js';
import { findLayout, type Overrides } from './layout.js';
import { DirectionCheck } from './legs.js';
import { plainCause, refuseTotals } from './plain-causes.js';
import { checkRow, type Rules } from './row-check.js';
import { RowError } from './row-error.js';
import { RowFields } from './row-fields.js';
import { type RowFilter, rowFilter } from './row-filter.js';
import { type Conventions, RowReader } from './row-reader.js';
import { RowWarnings } from './row-warnings.js';
import { DurationDoubt } from './travel-times.js';

export interface ReadingOptions extends Overrides, Conventions {
  onProgress?: (fraction: number) => void;
  onRejected: (line: number, cause: RowError) => void;
}

/** One reading of a file of fares: its observations, and a tally of the rows that gave none. */
export class FlightFile {
  /** Rows with no fare, and those that were `filtered`. */
  skipped = 0;
  filtered = 0;
  rejected = 0;
  layout: Layout = {};
  private columns?: readonly string[];
  private hasCurrency = false;
  private filter?: RowFilter;
  private readonly rowWarnings = new RowWarnings();
  private readonly direction = new DirectionCheck();
  private readonly reader: RowReader;

  constructor(
    private readonly table: TableFile,
    private readonly options: ReadingOptions,
    private readonly rules: Rules,
  ) {
    this.reader = new RowReader(options);
  }

  get warnings(): string[] {
    const { assumed, lost } = this.rowWarnings;
    const rows = this.filtered === 1 ? '1 row' : `${this.filtered} rows`;
    const filtered = this.filtered > 0 ? [`--where filtered out ${rows}, counted as skipped.`] : [];
    return [...this.table.warnings, ...filtered, ...this.reader.warnings, ...assumed, ...lost];
  }

  /** The warnings about values that were left out. */
  get losses(): string[] {
    return this.rowWarnings.lost;
  }

  async *observations(): AsyncGenerator<Observation[]> {
    for await (const rows of this.table.batches(this.options.onProgress)) {
      if (this.hasNewColumns(rows)) await this.arrange(rows);
      const observations: Observation[] = [];
      for (let index = 0; index < rows.length;) {
        const row = rows[index]!;
        try {
          const observation = this.read(row);
          if (observation) observations.push(observation);
          else this.skipped++;
        } catch (error) {
          // If a later row settles the doubt, this row is read again.
          if (error instanceof UnsettledError && (await this.lookAhead(error))) continue;
          this.fail(row, error);
        }
        index++;
      }
      yield observations;
    }
  }

  private hasNewColumns(rows: Row[]): boolean {
    return rows[0]!.columns.length > (this.columns?.length ?? -1) && rows.some((row) => !row.problem);
  }

  /** Columns keep their positions, so a layout from further down a JSON file fits the rows above it. */
  private async arrange(rows: Row[]): Promise<void> {
    let missing = this.tryLayout(rows);
    if (missing && !this.table.hasHeader) {
      for await (const later of this.table.batches()) {
        if (this.hasNewColumns(later)) missing = this.tryLayout(later);
        if (!missing) break;
      }
    }
    if (missing) throw missing;
  }

  private tryLayout(rows: Row[]): MissingColumnError | undefined {
    this.columns = rows[0]!.columns;
    try {
      this.filter = rowFilter(this.options.where ?? [], this.columns);
      this.layout = findLayout(rows, this.options);
      return undefined;
    } catch (error) {
      if (error instanceof MissingColumnError) return error;
      throw error;
    }
  }

  private read(row: Row): Observation | undefined {
    if (row.problem) throw new RowError(row.problem);
    if (this.filter && !this.filter(row.cells)) {
      this.filtered++;
      return undefined;
    }
    const fields = this.fieldsOf(row);
    const input = this.reader.read(fields);
    if (!input) return undefined;
    refuseTotals(row, fields);
    this.hasCurrency = true;
    const observation = checkRow(input, fields, this.rules);
    this.direction.check(fields, observation);
    this.rowWarnings.add(row.line, fields);
    return observation;
  }

  private fieldsOf(row: Row): RowFields {
    return new RowFields(this.layout, row, !this.table.hasHeader);
  }

  /** Reads on until some row shows how the file writes its values. True if the row in doubt can now be read. */
  private async lookAhead(doubt: UnsettledError): Promise<boolean> {
    for await (const rows of this.table.batches()) {
      for (const row of rows) {
        if (!row.problem) this.reader.study(this.fieldsOf(row));
        if (doubt.isSettled()) return true;
      }
    }
    return doubt instanceof DurationDoubt;
  }

  private fail(row: Row, error: unknown): void {
    const { line } = row;
    const isNoCurrency = error instanceof NoCurrencyError;
    if (isNoCurrency && !this.hasCurrency && !this.layout.currency) {
      throw new UsageError(`Line ${line}: ${error.message}. ${error.help.join(' ')}`);
    }
    if (error instanceof RowError) {
      this.rejected++;
      return this.options.onRejected(line, plainCause(row, this.fieldsOf(row), error));
    }
    throw error instanceof UsageError ? new UsageError(`Line ${line}: ${error.message}`) : error;
  }
}
