import { calendarDay, type DateOrder, DayReader } from './calendar-days.js';
import { plain } from './text.js';
import { type TimeZone, timeZoneNamed } from './time-zones.js';
import { ValueError } from './value-error.js';

/** What a cell says of a date and time, in milliseconds. The caller knows which zone a missing offset means. */
export interface Moment {
  /** Midnight UTC of the date as written. */
  day?: number;
  /** Since midnight. */
  time?: number;
  /** Ahead of UTC. */
  offset?: number;
  /** An IANA name, where the cell gives a region in place of an offset. */
  zone?: string;
  /** The +1 of a timetable's `00:45+1`. */
  daysLater?: number;
}

const MINUTE = 60_000;
const DAY = 1440 * MINUTE;
const SPREADSHEET_EPOCH = Date.UTC(1899, 11, 30);
const REMEMBERED = 20_000;

const ISO = /^(\d{4})-(\d\d)-(\d\d)[T ]([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(\.\d+)?)?(Z|[+-]\d\d:\d\d)?$/;
const CLOCK =
  /(?:^|(?<=\d)[t_:]|,? (?:at |- )?)(\d\d?)(?:[:h](\d\d)(?::(\d\d)([.,]\d+)?)?|\.(\d\d)(?![.\d])|(?= ?[ap]\.?m\b))(?: ?([ap])\.?(?: ?m\b\.?|\b))?(?: uhr)?/;
const OFFSET = /^ ?(?:(?:utc|gmt) ?([+-]\d\d?(?::?\d\d)?)|([+-]\d\d(?::?\d\d)?)(?: utc)?)(?![\w:])/;
const ZONE_NAME = /^ ?[([]?([a-z][a-z_/-]*)[)\]]?(?![\w:])/;
const UNKNOWN_CLOCK = /[t ]?(\?\?:\?\?|--:--|xx:xx|tb[ad])$/;
const NO_YEAR = /^(?:(.+) on )?(sun|mon|tue|wed|thu|fri|sat)[a-z]*,? ([a-z]+ \d\d?|\d\d? [a-z]+)$/;

/** Reads one file's dates and times. */
export class MomentReader {
  private readonly days: DayReader;
  private readonly remembered = new Map<string | number, Moment>();

  constructor(order?: DateOrder) {
    this.days = new DayReader(order);
  }

  /** With `near`, a date such as `Mon, Apr 20` is in the year around that instant that fits its weekday. */
  read(cell: string | number, near?: number): Moment {
    const iso = typeof cell === 'string' && readIso(cell);
    if (iso) return iso;
    let moment = this.remembered.get(cell);
    if (!moment) {
      const text = plain(cell).toLowerCase().replace(/\s+/g, ' ');
      const noYear = NO_YEAR.exec(text);
      if (noYear && near !== undefined) return this.readWithoutYear(noYear, near);
      moment = text.length < 100 ? (readCount(text) ?? this.readWritten(text)) : undefined;
      if (!moment) throw new ValueError(cell, 'is not a valid date or time');
      if (this.remembered.size >= REMEMBERED) this.remembered.clear();
      this.remembered.set(cell, moment);
    }
    return moment;
  }

  /** Milliseconds since 1970, where a time with no offset is UTC, as in Rails and most logs. */
  readInstant(cell: string | number): number {
    const { day, time = 0, offset = 0, zone } = this.read(cell);
    if (zone) throw new ValueError(cell, 'needs an offset in place of its time zone');
    if (day === undefined) throw new ValueError(cell, 'has no date');
    return day + time - offset;
  }

  private readWithoutYear([text, clock = '', weekday, date]: RegExpExecArray, near: number): Moment {
    const year = new Date(near).getUTCFullYear();
    for (const candidate of [year, year + 1, year - 1]) {
      const day = this.days.read(`${date} ${candidate}`);
      if (day !== undefined && new Date(day).toUTCString().toLowerCase().startsWith(weekday!)) {
        return { ...this.read(clock), day };
      }
    }
    throw new ValueError(text, `is not a date in or around ${year}`);
  }

  private readWritten(written: string): Moment | undefined {
    const text = written
      .replace(
        /^(\d{8})[-t_ ]?(\d\d)(\d\d)(\d\d)?(?!\d)/,
        (_, date, h, m, s = '00') => `${date} ${h}:${m}:${s}`,
      )
      .replace(/(?<=^|\d{4}\S* |[a-z]{3}\d\d )([0-2]?\d)([0-5]\d)(?= ?(\+\d|z)?$)/, '$1:$2')
      .replace(/ \([a-z ]+\)$|\[[\w/]+\]$/, (name, at: number, all: string) =>
        /[+-]\d\d:?\d\d$/.test(all.slice(0, at)) ? '' : name,
      );
    const clock = CLOCK.exec(text);
    if (!clock) {
      const date = text.replace(UNKNOWN_CLOCK, '');
      if (date === '') return {};
      const day = this.days.read(date);
      return day === undefined ? undefined : { day };
    }
    const time = timeOf(clock);
    const after = text.slice(clock.index + clock[0].length);
    const [zoneText, zone] = zoneAt(after);
    if (time === undefined || Number.isNaN(zone?.offset)) return undefined;

    const date = `${text.slice(0, clock.index)} ${after.slice(zoneText.length)}`.replace(
      /^[ ,]+|[ ,]+$/g,
      '',
    );
    const shift = /^(?:\(?\+(\d)(?: ?d(?:ays?)?)?\)?)?$/.exec(date);
    if (shift) return { time, ...zone, daysLater: shift[1] ? Number(shift[1]) : undefined };
    const day = this.days.read(date);
    if (day === undefined && /^ \(?[a-z]{1,3}t\)?$/.test(after)) {
      throw new ValueError(
        written,
        'names an unknown or ambiguous time zone: write an offset such as -06:00',
      );
    }
    return day === undefined ? undefined : { day, time, ...zone };
  }
}

/** The common case, kept short because it runs several times a row. */
function readIso(text: string): Moment | undefined {
  const match = ISO.exec(text);
  if (!match) return undefined;
  const [, year, month, date, hours, minutes, seconds = 0, fraction = 0, zone] = match;
  const day = calendarDay(+year!, +month!, +date!);
  const offset = zone === undefined ? undefined : zone === 'Z' ? 0 : numericOffset(zone);
  if (day === undefined || Number.isNaN(offset)) return undefined;
  return { day, time: (+hours! * 60 + +minutes!) * MINUTE + +seconds * 1000 + millis(+fraction), offset };
}

/** Unix seconds or milliseconds, or a spreadsheet's count of days. */
function readCount(text: string): Moment | undefined {
  const count = Number(text.replace(',', '.'));
  if (/^[3-6]\d{4}([.,]\d+)?$/.test(text)) {
    const time = Number.isInteger(count) ? undefined : Math.round((count % 1) * 86_400) * 1000;
    return { day: SPREADSHEET_EPOCH + Math.floor(count) * DAY, time };
  }
  // 2026041014 is an hour of April 2026 sooner than a second of 2034.
  if (!/^(?!20[0-3]\d[01]\d[0-3]\d{3}$)([12]\d{9}([.,]\d+)?|[12]\d{12})$/.test(text)) return undefined;
  const instant = Math.round(count < 1e11 ? count * 1000 : count);
  return { day: instant - (instant % DAY), time: instant % DAY, offset: 0 };
}

function timeOf([, h, m, s = '0', fraction = '0', dotted, half]: RegExpExecArray): number | undefined {
  const [hours, minutes, seconds] = [Number(h), Number(m ?? dotted ?? 0), Number(s)];
  if (minutes > 59 || seconds > 59 || (half && hours > 12)) return undefined;
  const hour = half ? (hours % 12) + (half === 'p' ? 12 : 0) : hours;
  const time = (hour * 60 + minutes) * MINUTE + seconds * 1000 + millis(Number(fraction.replace(',', '.')));
  return time <= DAY ? time : undefined;
}

/** Cuts microseconds off, as Date does. */
function millis(fraction: number): number {
  return Math.floor(fraction * 1000 + 1e-7);
}

/** The offset or zone that `text` starts with, and how it is written. */
function zoneAt(text: string): [written: string, zone?: TimeZone] {
  const offset = OFFSET.exec(text);
  if (offset) return [offset[0], { offset: numericOffset(offset[1] ?? offset[2]!) }];
  const [written = '', name = ''] = ZONE_NAME.exec(text) ?? [];
  const zone = timeZoneNamed(name);
  return zone ? [written, zone] : [''];
}

function numericOffset(text: string): number {
  const digits = text.slice(1).replace(':', '');
  const [hours, minutes] = digits.length > 2 ? [+digits.slice(0, -2), +digits.slice(-2)] : [+digits, 0];
  if (hours > 14 || minutes > 59) return NaN;
  return (text.startsWith('-') ? -1 : 1) * (hours * 60 + minutes) * MINUTE;
}
