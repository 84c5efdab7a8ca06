import { anyOf, inOrder, optional, whole } from '../patterns.js';
import { Convention } from './convention.js';
import { plain } from './text.js';
import { ValueError } from './value-error.js';

export const DECIMAL_MARKS = ['point', 'comma'] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

const UNGROUPED = /\d*/;
/** `1,234,567`, `1 234` or `1'234`. */
const GROUPED_BY_COMMAS = /[1-9]\d{0,2}(?:[, '’]\d{3})+/;
/** `1.234.567`, `1 234` or `1'234`. */
const GROUPED_BY_POINTS = /[1-9]\d{0,2}(?:[. '’]\d{3})+/;
/** `1,23,456`, as in India. */
const GROUPED_IN_LAKHS = /[1-9]\d?(?:,\d\d)+,\d{3}/;

const WITH_POINT = numberPattern(anyOf(UNGROUPED, GROUPED_BY_COMMAS, GROUPED_IN_LAKHS), /\.\d+/);
const WITH_COMMA = numberPattern(anyOf(UNGROUPED, GROUPED_BY_POINTS), /,\d+/);

/** `-12`, an accountant's `(12)`, or `12-`. */
const NEGATIVE = whole(anyOf(/[-−](?<afterMinus>.+)/, /\((?<inBrackets>.+)\)/, /(?<beforeMinus>.*\d)-/));
/** The `,-` of `12,-`. */
const NO_CENTS = /[.,][-–]$/;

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
    // A fast path for 12.50. Only the first such number tells anything new about the decimal mark.
    const isCents = /^\d{1,12}\.\d\d?$/.test(cell);
    if (isCents && this.hasReadCents) return Number(cell);
    const value = this.readWritten(cell, fewDecimals);
    this.hasReadCents ||= isCents;
    return value;
  }

  private readWritten(cell: string, fewDecimals: boolean): number {
    const text = plain(cell);
    const unsigned = withoutMinus(text);
    const digits = tidy(unsigned ?? text);
    const point = readWithPoint(digits);
    const comma = readWithComma(digits);
    if (digits === '' || !Number.isFinite(point ?? comma)) throw new ValueError(cell, 'is not a number');

    const markIfThousands = digits.includes(',') ? 'point' : 'comma';
    const value = this.mark.choose(text, { point, comma }, fewDecimals ? markIfThousands : undefined);
    return unsigned === undefined ? value : -value;
  }
}

/** An integer with or without a fraction, or a number such as `1.5e3`. */
function numberPattern(integer: RegExp, fraction: RegExp): RegExp {
  const decimal = inOrder(integer, optional(fraction));
  const scientific = inOrder(/\d+/, optional(fraction), /[eE][+-]?\d+/);
  return whole(anyOf(decimal, scientific));
}

/** Undefined for a number that is not negative. */
function withoutMinus(text: string): string | undefined {
  const parts = NEGATIVE.exec(text)?.groups;
  return parts?.afterMinus ?? parts?.inBrackets ?? parts?.beforeMinus;
}

/** Drops a plus sign, a dash in place of cents, and spaces around a mark. */
function tidy(text: string): string {
  return text
    .replace(/^\+/, '')
    .replace(NO_CENTS, '')
    .replace(/ ?([.,]) ?/g, '$1');
}

function readWithPoint(digits: string): number | undefined {
  if (!WITH_POINT.test(digits)) return undefined;
  return Number(digits.replace(/[, '’]/g, ''));
}

function readWithComma(digits: string): number | undefined {
  if (!WITH_COMMA.test(digits)) return undefined;
  return Number(digits.replace(/[. '’]/g, '').replace(',', '.'));
}
