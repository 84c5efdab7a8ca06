import { UsageError } from '../../platform/errors/usage-error.js';
import type { Row } from '../../platform/files/row.js';
import type { TableFile } from '../../platform/files/table-file.js';
import type { DateOrder } from '../../platform/files/values/calendar-days.js';
import { UnsettledError } from '../../platform/files/values/convention.js';
import type { DecimalMark } from '../../platform/files/values/numbers.js';
import type { Observation, ObservationInput } from '../observations/observation.js';
import type { Layout } from './field-source.js';
import { NoCurrencyError } from './flight-prices.js';
import { findLayout, MissingColumnError, type Overrides } from './layout.js';
import { RowError } from './row-error.js';
import { RowFields } from './row-fields.js';
import { RowReader } from './row-reader.js';

export interface ReadingOptions extends Overrides {
  dateOrder?: DateOrder;
  decimal?: DecimalMark;
  onProgress?: (fraction: number) => void;
  onRejected: (line: number, cause: string) => void;
}

/** One reading of a file of fares: its observations, and a tally of the rows that gave none. */
export class FlightFile {
  skipped = 0;
  rejected = 0;
  layout: Layout = {};
  private columns?: readonly string[];
  private hasCurrency = false;
  private readonly assumptions = new Map<string, { rows: number; line: number }>();
  private readonly reader: RowReader;

  constructor(
    private readonly table: TableFile,
    private readonly options: ReadingOptions,
    private readonly check: (input: ObservationInput) => Observation,
  ) {
    this.reader = new RowReader(options);
  }

  get warnings(): string[] {
    const counted = [...this.assumptions].map(([text, { rows, line }]) =>
      rows === 1
        ? `In 1 row (line ${line}), ${text}.`
        : `In ${rows} rows (the first at line ${line}), ${text}.`,
    );
    return [...this.table.warnings, ...counted];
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
      this.layout = findLayout(rows, this.options);
      return undefined;
    } catch (error) {
      if (error instanceof MissingColumnError) return error;
      throw error;
    }
  }

  private read(row: Row): Observation | undefined {
    if (row.problem) throw new RowError(row.problem);
    const fields = new RowFields(this.layout, row.cells);
    const input = this.reader.read(fields);
    if (!input) return undefined;
    this.hasCurrency = true;
    const observation = this.check(input);
    for (const text of fields.warnings) {
      const earlier = this.assumptions.get(text);
      if (earlier) earlier.rows++;
      else this.assumptions.set(text, { rows: 1, line: row.line });
    }
    return observation;
  }

  /** Reads on until some row shows how the file writes its dates or numbers. */
  private async lookAhead(doubt: UnsettledError): Promise<boolean> {
    for await (const rows of this.table.batches()) {
      for (const row of rows) {
        if (!row.problem) this.reader.study(new RowFields(this.layout, row.cells));
        if (doubt.isSettled()) return true;
      }
    }
    return false;
  }

  private fail({ line }: Row, error: unknown): void {
    const isNoCurrency = error instanceof NoCurrencyError;
    if (isNoCurrency && !this.hasCurrency && !this.layout.currency) {
      throw new UsageError(`Line ${line}: ${error.message}. Pass --set currency=CODE, such as USD or EUR.`);
    }
    if (error instanceof RowError) {
      this.rejected++;
      return this.options.onRejected(line, [error.message, ...error.help].join('. ').replace(/\.$/, ''));
    }
    throw error instanceof UsageError ? new UsageError(`Line ${line}: ${error.message}`) : error;
  }
}
