import type { Options } from 'csv-parse';
import { parse } from 'csv-parse/sync';
import { UsageError } from '../errors/usage-error.js';
import type { ColumnTest } from './row.js';

export interface CsvHeader {
  /** Characters and lines before the header. */
  offset: number;
  linesAbove: number;
  dialect: Options;
  hasKnownName: boolean;
}

const DELIMITERS = [',', ';', '\t', '|'];
export const LINES_SEARCHED = 50;
/** Excel's first line `sep=;`. */
const STATED_DELIMITER = /^"?sep=(?<delimiter>.)"?[,;\t ]*[\r\n]/i;
const AFTER_LINE_END = /(?<=\n|\r(?!\n))/;

/** The header is the first line, under any delimiter, with the most names that the caller knows. */
export function findCsvHeader(head: string, isColumn: ColumnTest): CsvHeader {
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
  return best;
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
