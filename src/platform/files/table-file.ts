import { UsageError } from '../errors/usage-error.js';
import { findCsvHeader } from './csv-header.js';
import { csvRows } from './csv-rows.js';
import { decode, detectEncoding } from './encoding.js';
import { JsonDocument, jsonLinesRows } from './json-rows.js';
import { type JsonRules, plainRules } from './json-rules.js';
import { anyOf, inOrder } from './patterns.js';
import type { ColumnTest, Row } from './row.js';
import { Source } from './source.js';

export interface TableOptions {
  isColumn: ColumnTest;
  /** The value of --encoding. */
  encoding?: string;
  /** The value of --sheet. */
  sheet?: string;
  /** Whether a CSV file or a sheet may start with its data. Its columns are then named `1`, `2` and so on. */
  mayLackHeader?: boolean;
  /** How to find the rows in JSON, where their keys do not say enough. */
  json?: JsonRules;
}

interface Table {
  hasHeader: boolean;
  isPartial?: boolean;
  warnings: string[];
  batches(onProgress?: (fraction: number) => void): AsyncIterable<Row[]>;
  close?(): Promise<void>;
}

interface Format {
  /** Characters before the table. */
  offset: number;
  hasHeader: boolean;
  /** `again` gives the same text from its start. */
  read: (text: AsyncIterable<string>, again: () => AsyncIterable<string>) => AsyncGenerator<Row[]>;
}

const HEAD_LENGTH = 256 * 1024;

/** Lines that are blank, a `//` or `#` comment, or the fence of a Markdown code block. */
const SKIPPED_LINES = /(?:[ \t]*(?:(?:\/\/|#|```)[^\r\n]*)?[\r\n])*/;
const BEFORE_OBJECT = /(?=\{\s*["}])/;
/** Only an array that is empty or holds objects or arrays, since `[id]` can start a CSV header. */
const BEFORE_ARRAY = /(?=\[\s*[{[\]])/;
const JSON_PREAMBLE = inOrder(/^/, SKIPPED_LINES, /[ \t]*/, anyOf(BEFORE_OBJECT, BEFORE_ARRAY));

/** A line that starts an object, and does not end in `[`, `,` or `:`, after which a value must follow. */
const OBJECT_ON_ONE_LINE = /\{[^\r\n]*(?<![[,:\s])[ \t]*[\r\n]/;
const JSON_LINES = inOrder(/^/, OBJECT_ON_ONE_LINE, /\s*\{/);

const ZIP_SIGNATURE = /^504b(0304|0506)/;

/**
 * A user's CSV, TSV, JSON or JSON Lines file, or Excel workbook. The content decides the format, never the name.
 * Any batch can throw a UsageError that refuses the whole file, so store the rows in one transaction.
 */
export class TableFile {
  private constructor(
    private readonly source: Source,
    private readonly table: Table,
  ) {}

  /** `-` is standard input. The caller closes the file. */
  static async open(path: string, options: TableOptions): Promise<TableFile> {
    const source = await Source.open(path);
    try {
      const open = ZIP_SIGNATURE.test(await source.signature()) ? openWorkbook : openText;
      return new TableFile(source, await open(source, options));
    } catch (error) {
      await source.close();
      throw error;
    }
  }

  /** Without a header, any row can bring a new column. */
  get hasHeader(): boolean {
    return this.table.hasHeader;
  }

  /** Whether a sheet like the one that is read was left out. */
  get isPartial(): boolean {
    return this.table.isPartial ?? false;
  }

  /** What was assumed about the file or left out of it, for the user to see. Reading the rows can add to them. */
  get warnings(): string[] {
    return this.table.warnings;
  }

  /** The rows from the start, a batch at a time. Calls are independent, so one can look ahead of another. */
  async *batches(onProgress?: (fraction: number) => void): AsyncGenerator<Row[]> {
    for await (const rows of this.table.batches(onProgress)) if (rows.length > 0) yield rows;
  }

  async close(): Promise<void> {
    await this.table.close?.();
    await this.source.close();
  }
}

async function openWorkbook(
  source: Source,
  { isColumn, sheet, mayLackHeader }: TableOptions,
): Promise<Table> {
  // Other files need not pay for loading its libraries.
  const { Workbook } = await import('./workbook/workbook.js');
  return Workbook.open(source, isColumn, sheet, mayLackHeader);
}

async function openText(source: Source, options: TableOptions): Promise<Table> {
  const encoding = await detectEncoding(source, options.encoding);
  if (options.sheet !== undefined)
    throw new UsageError('--sheet is for Excel workbooks, and the file is not one.');
  let head = '';
  for await (const chunk of decode(source.bytes(), encoding)) {
    head += chunk;
    if (head.length >= HEAD_LENGTH) break;
  }
  const format = detectFormat(head, options);
  const text = (onProgress?: (fraction: number) => void): AsyncIterable<string> =>
    skip(decode(source.bytes(onProgress), encoding), format.offset);
  return {
    hasHeader: format.hasHeader,
    warnings: encoding.warning ? [encoding.warning] : [],
    batches: (onProgress) => format.read(text(onProgress), text),
  };
}

function detectFormat(
  head: string,
  { isColumn, mayLackHeader, json = plainRules(isColumn) }: TableOptions,
): Format {
  if (head.trim() === '') throw new UsageError('The file is empty.');
  const preamble = JSON_PREAMBLE.exec(head)?.[0];
  if (preamble === undefined) {
    const header = findCsvHeader(head, isColumn, mayLackHeader);
    return { offset: header.offset, hasHeader: true, read: (text) => csvRows(text, header) };
  }
  const line = preamble.split('\n').length;
  const offset = preamble.length;
  if (JSON_LINES.test(head.slice(offset))) {
    return { offset, hasHeader: false, read: (text) => jsonLinesRows(text, line, json) };
  }
  const document = new JsonDocument(line, json);
  return { offset, hasHeader: false, read: (text, again) => document.rows(text, again) };
}

async function* skip(text: AsyncIterable<string>, length: number): AsyncGenerator<string> {
  for await (const chunk of text) {
    if (chunk.length > length) yield chunk.slice(length);
    length = Math.max(0, length - chunk.length);
  }
}
