import { UsageError } from '../errors/usage-error.js';
import { JsonColumns } from './json-columns.js';
import { type JsonItem, JsonScanner } from './json-scanner.js';
import { type ColumnTest, MAX_ROW_LENGTH, type Row } from './row.js';

type Parsed = { line: number; value: unknown };

const INVALID = Symbol('invalid JSON');
/** How many items that don't look like rows are kept, in case a later one of their list does. */
const MAX_UNDECIDED_ITEMS = 1000;
/** A `\r` at the end of a chunk may be half of `\r\n`, so it does not count yet. */
const LINE_END = /\r?\n|\r(?=[^\n])/;
/** Strings are matched too, so that a NaN inside one is passed over. */
const STRING_OR_NAN = /"(?:[^"\\]|\\.)*"|NaN/g;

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
    const items = scanner.scan(chunk).flatMap((item) => picker!.pick(item));
    yield toRows(items, columns);
  }
  scanner.end();
  picker?.end();
}

/** A wrapper can also hold lists of other things, and a row can hold lists of its own. */
class RowPicker {
  private rowList?: number;
  private hasRows = false;
  /** The latest list's items, until one of them shows it to be a list of rows. */
  private undecided: { list?: number; items: Parsed[] } = { items: [] };

  constructor(
    private readonly inObject: boolean,
    private readonly isColumn: ColumnTest,
  ) {}

  pick({ line, text, list }: JsonItem): Parsed[] {
    const isWrapper = list === undefined && this.rowList !== undefined;
    if (isWrapper) return [];
    const item = { line, value: parseJson(text) };
    if (item.value === INVALID) throw new UsageError(`The item at line ${line} is not valid JSON.`);
    return list === undefined ? this.pickTopLevel(item) : this.pickFromList(item, list);
  }

  private pickTopLevel(item: Parsed): Parsed[] {
    this.hasRows ||= this.looksLikeRow(item.value);
    return this.hasRows ? [item] : [];
  }

  private pickFromList(item: Parsed, list: number): Parsed[] {
    if (list === this.rowList) return [item];
    if (list !== this.undecided.list) this.undecided = { list, items: [] };
    const { items } = this.undecided;
    if (this.inObject && !this.looksLikeRow(item.value)) {
      if (items.length < MAX_UNDECIDED_ITEMS) items.push(item);
      return [];
    }
    this.rowList = list;
    this.hasRows = true;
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
  let nextLine = firstLine;
  let rest = '';
  for await (const chunk of text) {
    const lines = (rest + chunk).split(LINE_END);
    rest = lines.pop()!;
    if (rest.length > MAX_ROW_LENGTH) throw new UsageError(`Line ${nextLine} is too long to be a row.`);
    yield toRows(parseLines(lines, nextLine), columns);
    nextLine += lines.length;
  }
  yield toRows(parseLines([rest], nextLine), columns);
}

/** Leaves out blank lines, and the fence of a Markdown code block. */
function parseLines(lines: string[], firstLine: number): Parsed[] {
  return lines.flatMap((raw, index) => {
    const text = raw.trim();
    if (text === '' || text.startsWith('```')) return [];
    return [{ line: firstLine + index, value: parseJson(text) }];
  });
}

function toRows(items: Parsed[], columns: JsonColumns): Row[] {
  // The cells come first, so that every row of the batch gets the same, complete list of columns.
  const cells = items.map(({ value }) => (isObject(value) ? columns.cells(value) : []));
  return items.map(({ line, value }, index) => ({
    line,
    columns: columns.names,
    cells: cells[index]!,
    problem: problemWith(value),
  }));
}

function problemWith(value: unknown): string | undefined {
  if (value === INVALID) return 'not valid JSON';
  return isObject(value) ? undefined : 'not a JSON object';
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // Python writes a missing number as NaN.
    const mended = text.replace(STRING_OR_NAN, (token) => (token === 'NaN' ? 'null' : token));
    return mended === text ? INVALID : parseJson(mended);
  }
}
