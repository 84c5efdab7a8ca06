import { Convention } from './convention.js';
import { plain } from './text.js';
import { ValueError } from './value-error.js';

export const DECIMAL_MARKS = ['point', 'comma'] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

// Groups of two before the last three are Indian: 1,23,456.
const WITH_POINT =
  /^(?:\d*|[1-9]\d{0,2}(?:[, '’]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d+)?$|^\d+(?:\.\d+)?e[+-]?\d+$/i;
const WITH_COMMA = /^(?:\d*|[1-9]\d{0,2}(?:[. '’]\d{3})+)(?:,\d+)?$|^\d+(?:,\d+)?e[+-]?\d+$/i;

/** Reads one file's numbers, learning its decimal mark from them. */
export class NumberReader {
  private readonly mark: Convention<DecimalMark>;
  private hasReadCents = false;

  constructor(stated?: DecimalMark) {
    this.mark = new Convention('--decimal', DECIMAL_MARKS, stated);
  }

  /** With `fewDecimals`, 1,234 and 1.234 are thousands unless the file has shown otherwise. */
  read(cell: string | number, fewDecimals = false): number {
    if (typeof cell === 'number') return cell;
    if (/^\d{1,15}$/.test(cell)) return Number(cell);
    // After the first, such a number has nothing more to teach.
    const isCents = /^\d{1,12}\.\d\d?$/.test(cell);
    if (isCents && this.hasReadCents) return Number(cell);
    const value = this.readWritten(cell, fewDecimals);
    this.hasReadCents ||= isCents;
    return value;
  }

  private readWritten(cell: string, fewDecimals: boolean): number {
    const text = plain(cell);
    const negative = /^[-−](.+)$|^\((.+)\)$|^(.*\d)-$/.exec(text);
    const digits = (negative ? (negative[1] ?? negative[2] ?? negative[3]!) : text)
      .replace(/^\+|[.,][-–]$/g, '')
      .replace(/ ?([.,]) ?/g, '$1');
    const point = WITH_POINT.test(digits) ? Number(digits.replace(/[, '’]/g, '')) : undefined;
    const comma = WITH_COMMA.test(digits)
      ? Number(digits.replace(/[. '’]/g, '').replace(',', '.'))
      : undefined;
    if (digits === '' || !Number.isFinite(point ?? comma)) throw new ValueError(cell, 'is not a number');
    const grouping = digits.includes(',') ? 'point' : 'comma';
    return (negative ? -1 : 1) * this.mark.choose(text, { point, comma }, fewDecimals ? grouping : undefined);
  }
}
