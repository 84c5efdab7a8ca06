import type { EntityManager } from '@mikro-orm/postgresql';
import sql, { raw } from 'sql-template-tag';
import type { Database } from '../../database/database.js';
import { UsageError } from '../../errors/usage-error.js';
import type { ImportCounts } from '../import-counts.js';
import { columnKey, type Row } from '../row.js';
import { TableFile } from '../table-file.js';
import { MomentReader } from '../values/moments.js';
import { quote } from '../values/value-error.js';
import { RailsRow, RowRejected } from './rails-row.js';

export type Verdict = 'imported' | 'duplicate' | { rejected: string };

/** How the rows of one Rails table are read and stored, keeping their ids. */
export interface RailsTable<Item> {
  name: string;
  requiredColumns: string[];
  /** Every other column that is read, or is known to be of no use here. */
  knownColumns: string[];
  read(row: RailsRow): Item;
  /** Stores what is new, overwrites nothing, and gives a verdict on each item, in order. */
  store(em: EntityManager, items: Item[]): Promise<Verdict[]>;
}

export interface TableImportOptions {
  dryRun?: boolean;
  encoding?: string;
  sheet?: string;
  say: (message: string) => void;
}

// psql's aligned and text outputs alter values, by wrapping or escaping them.
const PSQL_RULER = /^-+(\+-+)+$/;
const PSQL_ADVICE = "This is psql's aligned or text output. Export with: \\copy TABLE to FILE csv header";

// Ids end at 2,147,483,647, so new rows cannot follow one that is close to that. They go into the widest gap instead.
const HIGHEST_RESERVED_ID = 2_000_000_000;

const MAX_WARNINGS = 20;

class DryRunOver extends Error {}

/** One run over one file, in one transaction. A dry run does all the same work, and rolls it back. */
export class TableImport<Item> {
  private readonly counts: ImportCounts = { imported: 0, duplicates: 0, skipped: 0, rejected: 0 };
  private readonly moments = new MomentReader();
  private readonly warnings = new Set<string>();
  private readonly known: Set<string>;

  constructor(
    private readonly database: Database,
    private readonly table: RailsTable<Item>,
    private readonly options: TableImportOptions,
  ) {
    this.known = new Set([...table.requiredColumns, ...table.knownColumns].map(columnKey));
  }

  async run(path: string): Promise<ImportCounts> {
    const { encoding, sheet, dryRun, say } = this.options;
    const file = await TableFile.open(path, {
      encoding,
      sheet,
      isColumn: (name) => this.known.has(columnKey(name)),
    });
    try {
      await this.database.transaction(async (em) => {
        let columns: readonly string[] | undefined;
        for await (const rows of file.batches()) {
          if (!columns) this.checkColumns((columns = rows[0]!.columns));
          await this.storeBatch(em, rows);
        }
        if (dryRun) throw new DryRunOver();
        await this.database.rows(sql`select airside_make_room_for_ids(${this.table.name})`, em);
      });
    } catch (error) {
      if (!(error instanceof DryRunOver)) throw error;
    } finally {
      // Last, since reading can add to them. They may also explain a refusal.
      for (const warning of file.warnings) say(`Warning: ${warning}`);
      await file.close();
    }
    return this.counts;
  }

  private checkColumns(columns: readonly string[]): void {
    const present = columns.map(columnKey);
    const missing = this.table.requiredColumns.filter((name) => !present.includes(columnKey(name)));
    if (missing.length > 0) {
      throw new UsageError(
        `This is not a ${this.table.name} table with a header row: it lacks ${missing.join(', ')}.`,
      );
    }
    const unknown = columns.filter((name) => !this.known.has(columnKey(name)));
    if (unknown.length > 0)
      this.options.say(`Warning: these columns are not imported: ${unknown.map(quote).join(', ')}.`);
  }

  private async storeBatch(em: EntityManager, rows: Row[]): Promise<void> {
    let highestId = 0;
    const readable = rows.flatMap((row) => {
      if (PSQL_RULER.test(String(row.cells[0])) || row.cells.includes('\\N'))
        throw new UsageError(PSQL_ADVICE);
      try {
        if (row.problem) throw new RowRejected(row.problem);
        const railsRow = new RailsRow(row, this.moments, (message) => this.warnOnce(message));
        // A rejected row's id is kept free too, for when the row has been mended.
        const id = railsRow.id('id');
        if (id <= HIGHEST_RESERVED_ID) highestId = Math.max(highestId, id);
        return { line: row.line, item: this.table.read(railsRow) };
      } catch (error) {
        if (!(error instanceof RowRejected)) throw error;
        this.count(row.line, { rejected: error.message });
        return [];
      }
    });
    if (!this.options.dryRun) await this.reserveIds(em, highestId);
    const items = readable.map(({ item }) => item);
    (await this.table.store(em, items)).forEach((verdict, index) =>
      this.count(readable[index]!.line, verdict),
    );
  }

  // Sequences ignore transactions, so rows that a running server adds get higher ids from this moment.
  private async reserveIds(em: EntityManager, highest: number): Promise<void> {
    const sequence = `${this.table.name}_id_seq`;
    await this.database.rows(
      sql`select setval(${sequence}, ${highest}) from ${raw(sequence)} where last_value <= ${highest}`,
      em,
    );
  }

  private warnOnce(message: string): void {
    if (this.warnings.has(message) || this.warnings.size > MAX_WARNINGS) return;
    this.warnings.add(message);
    const isOneTooMany = this.warnings.size > MAX_WARNINGS;
    this.options.say(isOneTooMany ? 'Further warnings are left out.' : `Warning: ${message}.`);
  }

  private count(line: number, verdict: Verdict): void {
    if (verdict === 'imported') this.counts.imported++;
    else if (verdict === 'duplicate') this.counts.duplicates++;
    else {
      this.counts.rejected++;
      this.options.say(`Line ${line} rejected: ${verdict.rejected}.`);
    }
  }
}
