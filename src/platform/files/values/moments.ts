import { anyOf, named, optional, whole } from '../patterns.js';
import { type DateOrder, DayReader, WEEKDAY_NAME } from './calendar-days.js';
import { readIsoMoment } from './iso-moments.js';
import type { Moment } from './moment.js';
import { readNumericMoment } from './numeric-moments.js';
import { plain } from './text.js';
import { DAY } from './time-units.js';
import { ValueError } from './value-error.js';
import { readWrittenMoment } from './written-moments.js';

const MAX_LENGTH = 99;
const CACHE_SIZE = 20_000;

/** `mon, apr 20`, `monday 20 april` or `6:05 am on mon, apr 20`. */
const WITHOUT_YEAR = whole(
  optional(/(?<clock>.+) on /),
  WEEKDAY_NAME,
  /,? /,
  /(?<date>[a-z]+ \d\d?|\d\d? [a-z]+)/,
);

const DAY_AND_MONTH = anyOf(/\d\d?[ -]?\p{L}{3,}\.?/u, /\p{L}{3,}\.? \d\d?/u);
const CLOCK = /\d\d?:\d\d(?: ?[ap]m)?/;
/** `16 feb`, `02:35 16 feb` or `feb 16, 2:35 am`. */
const WITHOUT_YEAR_OR_WEEKDAY = whole(
  optional(named('before', CLOCK), /,? (?:on )?/),
  named('date', DAY_AND_MONTH),
  optional(/,? (?:at )?/, named('after', CLOCK)),
);
/** A flight over the date line can land on the day before it left. */
const SOON = { from: -DAY, to: 183 * DAY };

/** Reads one file's dates and times. */
export class MomentReader {
  private readonly days: DayReader;
  private readonly cache = new Map<string | number, Moment>();

  constructor(order?: DateOrder) {
    this.days = new DayReader(order);
  }

  /** With `near`, a date such as `Mon, Apr 20` is in the year around that instant that fits its weekday. */
  read(cell: string | number, near?: number): Moment {
    const iso = typeof cell === 'string' ? readIsoMoment(cell) : undefined;
    return iso ?? this.cache.get(cell) ?? this.parse(cell, near);
  }

  /** As `read`, and a date such as `16 Feb` is the one in the half year that follows the day `start`. */
  readSoonAfter(cell: string | number, start: number): Moment {
    const known = (typeof cell === 'string' ? readIsoMoment(cell) : undefined) ?? this.cache.get(cell);
    if (known) return known;
    const parts = WITHOUT_YEAR_OR_WEEKDAY.exec(plain(cell).toLowerCase())?.groups;
    if (!parts) return this.parse(cell, start);
    const year = new Date(start + SOON.from).getUTCFullYear();
    for (const candidate of [year, year + 1]) {
      const day = this.days.read(`${parts.date} ${candidate}`);
      if (day === undefined || day < start + SOON.from || day > start + SOON.to) continue;
      return { ...this.read(parts.before ?? parts.after ?? ''), day };
    }
    throw new ValueError(cell, 'has no year, and is not a date soon after the departure');
  }

  /** Milliseconds since 1970, where a time with no offset is UTC, as in Rails and most logs. */
  readInstant(cell: string | number): number {
    const { day, time = 0, offset = 0, zone } = this.read(cell);
    if (zone) throw new ValueError(cell, 'needs an offset in place of its time zone');
    if (day === undefined) throw new ValueError(cell, 'has no date');
    return day + time - offset;
  }

  private parse(cell: string | number, near?: number): Moment {
    const text = plain(cell).toLowerCase().replace(/\s+/g, ' ');
    const withoutYear = WITHOUT_YEAR.exec(text);
    // Not cached, because it depends on `near`.
    if (withoutYear && near !== undefined) return this.readWithoutYear(withoutYear, near);

    const moment = this.readText(text);
    if (!moment) throw new ValueError(cell, 'is not a valid date or time');
    if (this.cache.size >= CACHE_SIZE) this.cache.clear();
    this.cache.set(cell, moment);
    return moment;
  }

  private readText(text: string): Moment | undefined {
    if (text.length > MAX_LENGTH) return undefined;
    return readNumericMoment(text) ?? readWrittenMoment(text, this.days);
  }

  private readWithoutYear(match: RegExpExecArray, near: number): Moment {
    const { clock = '', weekday, date } = match.groups!;
    const year = new Date(near).getUTCFullYear();
    for (const candidate of [year, year + 1, year - 1]) {
      const day = this.days.read(`${date} ${candidate}`);
      if (day !== undefined && weekdayOf(day) === weekday) return { ...this.read(clock), day };
    }
    throw new ValueError(match.input, `is not a date in or around ${year}`);
  }
}

/** Such as `mon`. */
function weekdayOf(day: number): string {
  return new Date(day).toUTCString().slice(0, 3).toLowerCase();
}
