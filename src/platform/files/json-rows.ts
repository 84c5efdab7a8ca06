import { UsageError } from '../errors/usage-error.js';
import { JsonColumns } from './json-columns.js';
import { JsonOutlines } from './json-outlines.js';
import { JsonPicker, type Picked, type Place } from './json-picker.js';
import type { JsonRules } from './json-rules.js';
import { JsonScanner, type Opened } from './json-scanner.js';
import { MAX_ROW_LENGTH, type Row } from './row.js';

/** A `\r` at the end of a chunk may be half of `\r\n`, so it does not count yet. */
const LINE_END = /\r?\n|\r(?=[^\n])/;
/** A long value gives its rows all at once, and small batches are garbage before the collector has to move them. */
const BATCH_ROWS = 200;

/** An array of objects, an object that wraps such arrays, or such values one after another. */
export class JsonDocument {
  private outlines?: JsonOutlines;

  constructor(
    private readonly firstLine: number,
    private readonly rules: JsonRules,
  ) {}

  /** `again` gives the same text from its start. */
  async *rows(text: AsyncIterable<string>, again: () => AsyncIterable<string>): AsyncGenerator<Row[]> {
    const scanner = new JsonScanner(this.firstLine);
    const picker = new JsonPicker(this.rules);
    const columns = new JsonColumns();
    const places = new WeakMap<Opened, Place>();
    for await (const chunk of text) {
      for (const piece of scanner.scan(chunk)) {
        if (picker.rowCount >= BATCH_ROWS) yield toRows(picker.takeRows(), columns);
        const place = piece.parent && places.get(piece.parent);
        // Its parent was taken as one row, or holds none.
        if (piece.parent && !place) continue;
        if ('text' in piece) {
          picker.pick(piece, place);
          continue;
        }
        const value = await this.outlineOf(piece, again);
        const inner = picker.visit({ line: piece.line, key: piece.key, value }, place);
        if (inner) places.set(piece, inner);
      }
      yield toRows(picker.takeRows(), columns);
    }
    scanner.end();
    picker.end();
  }

  private async outlineOf(piece: Opened, again: () => AsyncIterable<string>): Promise<unknown> {
    // An array at the top is a list of rows whatever it holds, so the usual file is read only once.
    if (piece.isList && !piece.parent) return [];
    this.outlines ??= await JsonOutlines.read(again(), this.firstLine);
    return this.outlines.valueOf(piece);
  }
}

/** Lines stand alone, so a broken one costs only its own row. */
export async function* jsonLinesRows(
  text: AsyncIterable<string>,
  firstLine: number,
  rules: JsonRules,
): AsyncGenerator<Row[]> {
  const picker = new JsonPicker(rules);
  const columns = new JsonColumns();
  let nextLine = firstLine;
  let rest = '';
  for await (const chunk of text) {
    // A whole response on one line spans many chunks, and is not to be searched again for each.
    const endsLine = /[\r\n]/.test(chunk);
    const lines = endsLine ? (rest + chunk).split(LINE_END) : [rest + chunk];
    rest = lines.pop()!;
    if (rest.length > MAX_ROW_LENGTH) throw new UsageError(`Line ${nextLine} is too long to be a row.`);
    yield toRows(pickLines(picker, lines, nextLine), columns);
    nextLine += lines.length;
  }
  yield toRows(pickLines(picker, rest.split(LINE_END), nextLine), columns);
  picker.end();
}

/** Leaves out blank lines, and the fence of a Markdown code block. */
function pickLines(picker: JsonPicker, lines: string[], firstLine: number): Picked[] {
  for (const [index, raw] of lines.entries()) {
    const text = raw.trim();
    if (text !== '' && !text.startsWith('```')) picker.pickLine({ line: firstLine + index, text });
  }
  return picker.takeRows();
}

function toRows(records: Picked[], columns: JsonColumns): Row[] {
  // The cells come first, so that every row of the batch gets the same, complete list of columns.
  const cells = records.map(({ values }) => columns.cells(values));
  return records.map(({ line, problem }, index) => ({
    line,
    columns: columns.names,
    cells: cells[index]!,
    problem,
  }));
}
