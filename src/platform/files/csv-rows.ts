import { type CsvError, parse } from 'csv-parse';
import { finished } from 'node:stream/promises';
import { UsageError } from '../errors/usage-error.js';
import type { CsvHeader } from './csv-header.js';
import { MAX_ROW_LENGTH, type Row } from './row.js';

const LINE_END = /\r\n?|\n/g;
/** A comment, a Markdown fence, psql's `(3 rows)`, or a lone control character such as DOS's end of file. */
export const REMARK = /^(#|```|\(\d+ rows?\)$|\p{Cc}$)/u;

export async function* csvRows(text: AsyncIterable<string>, header: CsvHeader): AsyncGenerator<Row[]> {
  const rows = new RowCollector(header.linesAbove + 1, header.positions);
  const parser = parse({ ...header.dialect, max_record_size: MAX_ROW_LENGTH });
  parser.on('data', (cells: string[]) => rows.add(cells));
  const outcome = finished(parser).then(
    () => undefined,
    (error: CsvError) => error,
  );
  for await (const chunk of text) {
    // The parser holds back its last row, which so joins the rest: a small file is one batch, and is judged whole.
    yield rows.take();
    await new Promise((written) => parser.write(chunk, written));
    if (parser.errored) break;
  }
  parser.end();
  const error = await outcome;
  if (error) {
    const unclosed = ['CSV_QUOTE_NOT_CLOSED', 'CSV_MAX_RECORD_SIZE'].includes(error.code);
    throw new UsageError(`Line ${rows.line}: ${unclosed ? 'a quote is never closed' : error.message}.`);
  }
  if (rows.isEmpty && !header.hasKnownName)
    throw new UsageError('The file has no header row with known names.');
  yield rows.take();
}

class RowCollector {
  private rows: Row[] = [];
  private readonly hasHeader: boolean;
  private headerWidth: number;
  private firstRowWidth?: number;

  /** With `columns`, the file has no header. */
  constructor(
    public line: number,
    private columns?: string[],
  ) {
    this.hasHeader = !columns;
    this.headerWidth = columns?.length ?? 0;
  }

  add(cells: string[]): void {
    const { line, columns } = this;
    this.line += 1 + lineBreaksIn(cells);
    const filled = cells.findLastIndex((cell) => cell.trim() !== '') + 1;
    if (!columns) {
      this.columns = cells.slice(0, filled).map((name) => name.trim());
      this.headerWidth = cells.length;
      return;
    }
    const isRemark = filled === 1 && REMARK.test(cells[0]!);
    if (filled === 0 || isRemark || repeats(columns, cells)) return;
    this.firstRowWidth ??= cells.length;
    this.rows.push({ line, columns, cells, problem: this.misfit(cells.length, filled, columns.length) });
  }

  get isEmpty(): boolean {
    return this.firstRowWidth === undefined;
  }

  take(): Row[] {
    return this.rows.splice(0);
  }

  /** One cell too many or too few moves the others under the wrong names. */
  private misfit(width: number, filled: number, named: number): string | undefined {
    const padded = width === this.firstRowWidth && filled <= named;
    if (width >= named && (width <= this.headerWidth || padded)) return undefined;
    return `the row has ${width} ${width === 1 ? 'cell' : 'cells'} and ${this.hasHeader ? 'the header' : 'the first row'} has ${named}`;
  }
}

function lineBreaksIn(cells: string[]): number {
  let count = 0;
  for (const cell of cells) {
    if (cell.includes('\n') || cell.includes('\r')) count += cell.match(LINE_END)!.length;
  }
  return count;
}

/** Files joined end to end repeat their header. */
function repeats(columns: string[], cells: string[]): boolean {
  return columns.every((name, index) => cells[index]?.trim() === name);
}
