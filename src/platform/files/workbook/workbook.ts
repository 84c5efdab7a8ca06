import { UsageError } from '../../errors/usage-error.js';
import { LINES_SEARCHED } from '../csv-header.js';
import type { ColumnTest, Row } from '../row.js';
import type { Source } from '../source.js';
import { Archive } from './archive.js';
import { type Contents, readContents, type Sheet } from './contents.js';
import { SharedStrings } from './shared-strings.js';
import { bestSheet, type FilledSheet, isAlike, namedSheet, sheetsLeftOut } from './sheet-choice.js';
import { NO_RESULT, SheetReader } from './sheet-reader.js';
import { findSheetHeader, rowsUnder } from './sheet-table.js';
import { parseXml } from './xml.js';

/**
 * One sheet of an Excel workbook (.xlsx), as a table. The libraries that read whole workbooks keep every cell or
 * every text in memory, so this joins three that stream: yauzl unzips, saxen parses, and numfmt reads formats.
 */
export class Workbook {
  readonly hasHeader = true;
  private readonly strings = new SharedStrings();
  private sheet!: FilledSheet;
  private leftOut: FilledSheet[] = [];
  private firstUncalculated?: string;

  private constructor(
    private readonly archive: Archive,
    private readonly contents: Contents,
    private readonly mayLackHeader: boolean,
  ) {}

  static async open(
    source: Source,
    isColumn: ColumnTest,
    sheetName?: string,
    mayLackHeader = false,
  ): Promise<Workbook> {
    if (source.gzipped)
      throw new UsageError('The file is a gzipped workbook or zip archive. Run gunzip on it first.');
    const archive = await Archive.open(source);
    const contents = await readContents(archive);
    const workbook = new Workbook(archive, contents, mayLackHeader);
    try {
      if (contents.sharedStringsPath) await workbook.strings.load(archive.bytes(contents.sharedStringsPath));
      await (sheetName === undefined ? workbook.chooseBest(isColumn) : workbook.choose(sheetName, isColumn));
      return workbook;
    } catch (error) {
      await workbook.close();
      throw error;
    }
  }

  get isPartial(): boolean {
    return this.leftOut.some((other) => isAlike(this.sheet, other));
  }

  get warnings(): string[] {
    const warnings = this.leftOut.length > 0 ? [sheetsLeftOut(this.sheet, this.leftOut)] : [];
    if (this.firstUncalculated) {
      warnings.push(
        `Formulas with no saved result (the first at ${this.firstUncalculated}) were read as ${NO_RESULT}. ` +
          'Recalculate the workbook in a spreadsheet program, and save it.',
      );
    }
    return warnings;
  }

  async *batches(onProgress?: (fraction: number) => void): AsyncGenerator<Row[]> {
    const bytes = this.archive.bytes(this.sheet.path, onProgress);
    for await (const reader of parseXml(bytes, new SheetReader(this.contents, this.strings))) {
      this.firstUncalculated ??= reader.firstUncalculated;
      yield rowsUnder(this.sheet.header, reader.take());
    }
  }

  close(): Promise<void> {
    return this.strings.close();
  }

  private async choose(name: string, isColumn: ColumnTest): Promise<void> {
    const sheet = await this.withHeader(namedSheet(this.contents.sheets, name), isColumn);
    if (!sheet) throw new UsageError(`The sheet ${JSON.stringify(name)} is empty.`);
    this.use(sheet);
  }

  private async chooseBest(isColumn: ColumnTest): Promise<void> {
    const filled: FilledSheet[] = [];
    for (const candidate of this.contents.sheets) {
      const sheet = await this.withHeader(candidate, isColumn);
      if (sheet) filled.push(sheet);
    }
    this.use(bestSheet(filled));
    this.leftOut = filled.filter((sheet) => sheet !== this.sheet);
  }

  private use(sheet: FilledSheet): void {
    if (!sheet.header.hasRows && sheet.header.knownNames === 0) {
      throw new UsageError(`The sheet ${JSON.stringify(sheet.name)} has no header row with known names.`);
    }
    this.sheet = sheet;
  }

  private async withHeader(sheet: Sheet, isColumn: ColumnTest): Promise<FilledSheet | undefined> {
    const reader = new SheetReader(this.contents, this.strings);
    for await (const { rowCount } of parseXml(this.archive.bytes(sheet.path), reader)) {
      if (rowCount > LINES_SEARCHED) break;
    }
    const header = findSheetHeader(reader.take(), isColumn, this.mayLackHeader);
    return header && { ...sheet, header };
  }
}
