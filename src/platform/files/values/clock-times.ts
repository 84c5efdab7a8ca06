import { anyOf, inOrder, optional } from '../patterns.js';
import { DAY, HOUR, MINUTE, SECOND } from './time-units.js';

/** The start of the text, the `t` of `10t14:30`, or the `, at ` of `april 10, at 14:30`. */
const LEAD_IN = anyOf(/^/, /(?<=\d)[t_:]/, /,? (?:at |- )?/);
const HOURS = /(?<hours>\d\d?)/;
/** `:30`, `h30` or `:30:05.250`. */
const MINUTES_AND_SECONDS = inOrder(
  /[:h](?<minutes>\d\d)/,
  optional(/:(?<seconds>\d\d)(?<fraction>[.,]\d+)?/),
);
/** The `.30` of `14.30`, but not the `.04` of the date `10.04.2026`. */
const DOTTED_MINUTES = /\.(?<dottedMinutes>\d\d)(?![.\d])/;
/** `2 pm` needs no minutes. */
const BEFORE_MERIDIEM = /(?= ?[ap]\.?m\b)/;
/** `pm`, ` p.m.` or `p`. */
const MERIDIEM = / ?(?<meridiem>[ap])\.?(?: ?m\b\.?|\b)/;

const CLOCK = inOrder(
  LEAD_IN,
  HOURS,
  anyOf(MINUTES_AND_SECONDS, DOTTED_MINUTES, BEFORE_MERIDIEM),
  optional(MERIDIEM),
  optional(/ uhr/),
);

export interface ClockTime {
  /** Milliseconds since midnight. Undefined for a time that no clock shows, such as 25:70. */
  time?: number;
  textBefore: string;
  textAfter: string;
}

/** The first time of day in a lower-case text. */
export function findClockTime(text: string): ClockTime | undefined {
  const match = CLOCK.exec(text);
  if (!match) return undefined;
  return {
    time: timeOf(match.groups!),
    textBefore: text.slice(0, match.index),
    textAfter: text.slice(match.index + match[0].length),
  };
}

function timeOf(parts: Partial<Record<string, string>>): number | undefined {
  const hours = hoursOf(Number(parts.hours), parts.meridiem);
  const minutes = Number(parts.minutes ?? parts.dottedMinutes ?? 0);
  const seconds = Number(parts.seconds ?? 0);
  const fraction = Number(parts.fraction?.replace(',', '.') ?? 0);
  if (hours === undefined || minutes > 59 || seconds > 59) return undefined;
  const time = hours * HOUR + minutes * MINUTE + seconds * SECOND + fractionToMilliseconds(fraction);
  // 24:00 is the end of the day.
  return time <= DAY ? time : undefined;
}

/** On the 24-hour clock. */
function hoursOf(written: number, meridiem: string | undefined): number | undefined {
  if (!meridiem) return written;
  if (written > 12) return undefined;
  return (written % 12) + (meridiem === 'p' ? 12 : 0);
}

/** Cuts microseconds off, as Date does. The small addend keeps a rounding error from losing a millisecond. */
export function fractionToMilliseconds(fraction: number): number {
  return Math.floor(fraction * SECOND + 1e-7);
}
