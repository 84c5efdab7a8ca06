import { inOrder, whole } from '../patterns.js';
import { Convention } from './convention.js';

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

const LANGUAGES = ['en', 'es', 'fr', 'de', 'it', 'pt', 'nl'];
/** How far from today a two-digit year may be, to be taken as a date's first part. */
const NEARBY_YEARS = 5;

export const WEEKDAY_NAME = /(?<weekday>mon|tue|wed|thu|fri|sat|sun)[a-z]*/;
const LEADING_WEEKDAY = inOrder(/^/, WEEKDAY_NAME, /\.?,? /);
/** `2026-04-10`, `2026. 4. 10.` or `2026年4月10日`. */
const YEAR_FIRST = whole(/(?<year>\d{4}) ?[-/.年] ?/, /(?<month>\d\d?) ?[-/.月] ?/, /(?<day>\d\d?)[日.]?/);
const YYYYMMDD = /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)$/;
/** `10/04/2026`, `4-10-26` or `10. 4. 2026`, whose order is the file's to show. */
const NUMERIC = whole(
  /(?<first>\d\d?)(?<separator>[-/.]) ?/,
  /(?<second>\d\d?)(?<secondSeparator>[-/.]) ?/,
  /(?<third>\d{4}|\d\d)/,
);
/** The `th` of `10th`, and the small words of `10 de abril` and `10th of april`. */
const FILLER = /(?<=\d)(st|nd|rd|th|er)\b|\b(de|of)\b/g;

let monthNames: [name: string, month: number][] | undefined;

/** Midnight UTC of a date, or undefined where the calendar has no such day. */
export function calendarDay(year: number, month: number, day: number): number | undefined {
  if (year < 1000 || month < 1 || month > 12 || day < 1) return undefined;
  const midnight = Date.UTC(year, month - 1, day);
  return day <= 28 || midnight < Date.UTC(year, month, 1) ? midnight : undefined;
}

/** Reads one file's dates, learning from them whether the day or the month comes first. */
export class DayReader {
  /** By separator: 03.04.2026 and 03/04/2026 in one file come from different programs. */
  private readonly orders: Record<string, Convention<DateOrder>> = {};

  constructor(private readonly stated?: DateOrder) {}

  /** `text` is in lower case. */
  read(text: string): number | undefined {
    const date = text.replace(LEADING_WEEKDAY, '');
    const yearFirst = YEAR_FIRST.exec(date) ?? YYYYMMDD.exec(date);
    if (yearFirst) {
      const { year, month, day } = yearFirst.groups!;
      return calendarDay(Number(year), Number(month), Number(day));
    }
    const numeric = NUMERIC.exec(date);
    return numeric ? this.readNumeric(numeric) : this.readNamed(date);
  }

  private readNumeric(match: RegExpExecArray): number | undefined {
    const { first = '', second = '', third = '', separator = '', secondSeparator } = match.groups!;
    if (separator !== secondSeparator) return undefined;
    // Few write 26/04/10, so that reading counts only where it gives a year near ours.
    const isNearby = Math.abs(fullYear(first) - new Date().getUTCFullYear()) <= NEARBY_YEARS;
    const yearMayLead = third.length === 2 && (isNearby || this.stated === 'ymd');
    const readings = {
      dmy: calendarDay(fullYear(third), Number(second), Number(first)),
      mdy: calendarDay(fullYear(third), Number(first), Number(second)),
      ymd: yearMayLead ? calendarDay(fullYear(first), Number(second), Number(third)) : undefined,
    };
    if ((readings.dmy ?? readings.mdy ?? readings.ymd) === undefined) return undefined;
    const customary = separator === '.' ? 'dmy' : undefined;
    this.orders[separator] ??= new Convention('--date-order', DATE_ORDERS, this.stated);
    return this.orders[separator].choose(match.input, readings, customary);
  }

  /** 10 April 2026, Apr 10th, 2026, 10APR26, 2026-Apr-10, 10 de abril de 2026. */
  private readNamed(text: string): number | undefined {
    const words = text.replace(FILLER, ' ').match(/\p{L}+|\d+/gu) ?? [];
    const [first, second] = words.filter((word) => /\d/.test(word));
    const name = words.find((word) => !/\d/.test(word));
    if (words.length !== 3 || !name || !first || !second) return undefined;
    const yearLeads = first.length === 4 || (this.stated === 'ymd' && second.length < 4);
    const year = yearLeads ? first : second;
    const day = yearLeads ? second : first;
    return calendarDay(fullYear(year), monthOf(name), Number(day));
  }
}

function fullYear(digits: string): number {
  const year = Number(digits);
  if (digits.length !== 2) return year;
  return year < 70 ? 2000 + year : 1900 + year;
}

/** 0 unless the word starts the name of exactly one month. */
function monthOf(word: string): number {
  monthNames ??= LANGUAGES.flatMap((language) => {
    const format = new Intl.DateTimeFormat(language, { month: 'long', timeZone: 'UTC' });
    return Array.from({ length: 12 }, (_, index): [string, number] => [
      format.format(Date.UTC(2000, index)).toLowerCase(),
      index + 1,
    ]);
  });
  const months = monthNames.filter(([name]) => name.startsWith(word)).map(([, month]) => month);
  return word.length >= 3 && new Set(months).size === 1 ? months[0]! : 0;
}
