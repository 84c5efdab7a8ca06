import { Convention } from './convention.js';

export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

const LANGUAGES = ['en', 'es', 'fr', 'de', 'it', 'pt', 'nl'];
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
const YEAR_FIRST = /^(\d{4}) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d\d?)[日.]?$|^(\d{4})(\d\d)(\d\d)$/;
const NUMERIC = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/;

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
    const date = text.replace(WEEKDAY, '');
    const yearFirst = YEAR_FIRST.exec(date)?.slice(1).filter(Boolean).map(Number);
    if (yearFirst) return calendarDay(yearFirst[0]!, yearFirst[1]!, yearFirst[2]!);
    const numeric = NUMERIC.exec(date);
    return numeric ? this.readNumeric(numeric) : this.readNamed(date);
  }

  private readNumeric([text, first, separator, second, third]: RegExpExecArray): number | undefined {
    const [a, b, year] = [Number(first), Number(second), fullYear(third!)];
    // Few write 26/04/10, so that reading counts only where it gives a year near ours.
    const nearby = Math.abs(fullYear(first!) - new Date().getUTCFullYear()) <= 5;
    const yearMayLead = third!.length === 2 && (nearby || this.stated === 'ymd');
    const readings = {
      dmy: calendarDay(year, b, a),
      mdy: calendarDay(year, a, b),
      ymd: yearMayLead ? calendarDay(fullYear(first!), b, Number(third)) : undefined,
    };
    if ((readings.dmy ?? readings.mdy ?? readings.ymd) === undefined) return undefined;
    const order = (this.orders[separator!] ??= new Convention('--date-order', DATE_ORDERS, this.stated));
    return order.choose(text, readings, separator === '.' ? 'dmy' : undefined);
  }

  /** 10 April 2026, Apr 10th, 2026, 10APR26, 2026-Apr-10, 10 de abril de 2026. */
  private readNamed(text: string): number | undefined {
    const words = text.replace(/(?<=\d)(st|nd|rd|th|er)\b|\b(de|of)\b/g, ' ').match(/\p{L}+|\d+/gu) ?? [];
    const [first, second] = words.filter((word) => /\d/.test(word));
    const name = words.find((word) => !/\d/.test(word));
    if (words.length !== 3 || !name || !first || !second) return undefined;
    const yearLeads = first.length === 4 || (this.stated === 'ymd' && second.length < 4);
    const [year, day] = yearLeads ? [first, second] : [second, first];
    return calendarDay(fullYear(year), monthOf(name), Number(day));
  }
}

function fullYear(digits: string): number {
  const year = Number(digits);
  return digits.length === 2 ? year + (year < 70 ? 2000 : 1900) : year;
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
