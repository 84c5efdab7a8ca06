import type { Options } from 'csv-parse';
import { parse } from 'csv-parse/sync';
import { UsageError } from '../errors/usage-error.js';
import { looksLikeData, positions, startOfData } from './missing-header.js';
import type { ColumnTest } from './row.js';

export interface CsvHeader {
  /** Characters and lines before the header. */
  offset: number;
  linesAbove: number;
  dialect: Options;
  hasKnownName: boolean;
  /** Where the file has no header: the columns' positions. Its first row is then data. */
  positions?: string[];
}

const DELIMITERS = [',', ';', '\t', '|'];
export const LINES_SEARCHED = 50;
/** Excel's first line `sep=;`. */
const STATED_DELIMITER = /^"?sep=(?<delimiter>.)"?[,;\t ]*[\r\n]/i;
const AFTER_LINE_END = /(?<=\n|\r(?!\n))/;

/** The header is the first line, under any delimiter, with the most names that the caller knows. */
export function findCsvHeader(head: string, isColumn: ColumnTest, mayLackHeader = false): CsvHeader {
  const stated = STATED_DELIMITER.exec(head)?.groups?.delimiter;
  const lines = head.split(AFTER_LINE_END, LINES_SEARCHED);
  let best: (CsvHeader & { score: number }) | undefined;
  let offset = 0;
  for (const [linesAbove, line] of lines.entries()) {
    for (const delimiter of stated ? [stated] : DELIMITERS) {
      const dialect = dialectOf(line, delimiter);
      // A quoted name can hold a line break.
      const names = firstRecord(lines.slice(linesAbove, linesAbove + 10).join(''), dialect);
      const known = names.filter(isColumn).length;
      // Any known name beats any number of unknown ones.
      const score = known > 0 ? known : names.filter((name) => name.trim()).length / 10_000;
      if (score > (best?.score ?? 0)) best = { offset, linesAbove, dialect, hasKnownName: known > 0, score };
    }
    offset += line.length;
  }
  if (!best) throw new UsageError('The file has no header row.');
  return (mayLackHeader ? withoutHeader(lines, best, stated, isColumn) : undefined) ?? best;
}

function withoutHeader(
  lines: string[],
  likeliest: CsvHeader,
  stated: string | undefined,
  isColumn: ColumnTest,
): CsvHeader | undefined {
  const delimiter = stated ?? commonestDelimiter(lines);
  const dialect = dialectOf(lines[likeliest.linesAbove]!, delimiter);
  const records = lines.map((line) => firstRecord(line, dialect));
  // The likeliest header may have a delimiter of its own, or span several lines.
  records[likeliest.linesAbove] = firstRecord(lines.slice(likeliest.linesAbove).join(''), likeliest.dialect);
  const linesAbove = startOfData(records, likeliest.linesAbove, isColumn);
  if (linesAbove === undefined) return undefined;

  const width = firstRecord(lines.slice(records.findIndex(looksLikeData)).join(''), dialect).length;
  const offset = lines.slice(0, linesAbove).join('').length;
  return { offset, linesAbove, dialect, hasKnownName: false, positions: positions(width) };
}

/** The one that splits the lines into the most cells. A comma loses a tie, since it can be a decimal mark. */
function commonestDelimiter(lines: string[]): string {
  const counts = DELIMITERS.map((delimiter) =>
    lines.reduce((sum, line) => sum + firstRecord(line, dialectOf(line, delimiter)).length, 0),
  );
  return DELIMITERS[counts.lastIndexOf(Math.max(...counts))]!;
}

function dialectOf(header: string, delimiter: string): Options {
  return {
    delimiter,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    // Elsewhere a leading space is part of the value.
    ltrim: delimiter !== '\t' && header.includes(`${delimiter} `),
  };
}

function firstRecord(text: string, dialect: Options): string[] {
  try {
    return parse(text, { ...dialect, to: 1 })[0] ?? [];
  } catch {
    return [];
  }
}
