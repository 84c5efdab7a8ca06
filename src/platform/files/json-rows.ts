import { UsageError } from '../errors/usage-error.js';
import { JsonColumns } from './json-columns.js';
import { type JsonItem, JsonScanner } from './json-scanner.js';
import { type ColumnTest, MAX_ROW_LENGTH, type Row } from './row.js';

type Parsed = { line: number; value: unknown };

const INVALID = Symbol('invalid JSON');

/** An array of objects, an object that wraps such arrays, or objects one after another. */
export async function* jsonRows(
  text: AsyncIterable<string>,
  firstLine: number,
  isColumn: ColumnTest,
): AsyncGenerator<Row[]> {
  const scanner = new JsonScanner(firstLine);
  const columns = new JsonColumns(isColumn);
  let picker: RowPicker | undefined;
  for await (const chunk of text) {
    picker ??= new RowPicker(chunk.startsWith('{'), isColumn);
    yield toRows(
      scanner.scan(chunk).flatMap((item) => picker!.pick(item)),
      columns,
    );
  }
  scanner.end();
  picker?.end();
}

/** A wrapper can also hold lists of other things, and a row can hold lists of its own. */
class RowPicker {
  private static readonly PATIENCE = 1000;
  private rowList?: number;
  private hasRows = false;
  /** The latest list's items, until one of them shows it to be a list of rows. */
  private undecided: { list?: number; items: Parsed[] } = { items: [] };

  constructor(
    private readonly inObject: boolean,
    private readonly isColumn: ColumnTest,
  ) {}

  pick({ line, text, list }: JsonItem): Parsed[] {
    if (list === undefined && this.rowList !== undefined) return [];
    const item = { line, value: parseJson(text) };
    if (item.value === INVALID) throw new UsageError(`The item at line ${line} is not valid JSON.`);
    if (list === undefined) {
      this.hasRows ||= this.looksLikeRow(item.value);
      return this.hasRows ? [item] : [];
    }
    if (list === this.rowList) return [item];
    if (list !== this.undecided.list) this.undecided = { list, items: [] };
    const { items } = this.undecided;
    if (this.inObject && !this.looksLikeRow(item.value)) {
      if (items.length < RowPicker.PATIENCE) items.push(item);
      return [];
    }
    [this.rowList, this.hasRows] = [list, true];
    return [...items, item];
  }

  end(): void {
    if (this.inObject && !this.hasRows)
      throw new UsageError('The JSON holds no list of objects with known keys.');
  }

  private looksLikeRow(value: unknown): boolean {
    return isObject(value) && Object.keys(value).filter(this.isColumn).length >= 2;
  }
}

/** Lines stand alone, so a broken one costs only its own row. */
export async function* jsonLinesRows(
  text: AsyncIterable<string>,
  firstLine: number,
  isColumn: ColumnTest,
): AsyncGenerator<Row[]> {
  const columns = new JsonColumns(isColumn);
  let next = firstLine;
  let rest = '';
  const read = (lines: string[]): Row[] =>
    toRows(
      lines.flatMap((raw) => {
        const line = next++;
        const trimmed = raw.trim();
        return /^(```|$)/.test(trimmed) ? [] : [{ line, value: parseJson(trimmed) }];
      }),
      columns,
    );
  for await (const chunk of text) {
    const lines = (rest + chunk).split(/\r?\n|\r(?=[^\n])/);
    rest = lines.pop()!;
    if (rest.length > MAX_ROW_LENGTH) throw new UsageError(`Line ${next} is too long to be a row.`);
    yield read(lines);
  }
  yield read([rest]);
}

function toRows(items: Parsed[], columns: JsonColumns): Row[] {
  const cells = items.map(({ value }) => (isObject(value) ? columns.cells(value) : []));
  return items.map(({ line, value }, index) => ({
    line,
    columns: columns.names,
    cells: cells[index]!,
    problem: isObject(value) ? undefined : `not ${value === INVALID ? 'valid JSON' : 'a JSON object'}`,
  }));
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // Python writes a missing number as NaN.
    const mended = text.replace(/"(?:[^"\\]|\\.)*"|NaN/g, (token) => (token === 'NaN' ? 'null' : token));
    return mended === text ? INVALID : parseJson(mended);
  }
}
