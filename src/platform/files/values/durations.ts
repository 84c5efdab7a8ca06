import { optional, whole } from '../patterns.js';
import type { NumberReader } from './numbers.js';
import { plain } from './text.js';
import { ValueError } from './value-error.js';

const MAX_LENGTH = 49;

/** `2:29`, `02:29:00`, .NET's `1.02:29:00` or Python's `1 day, 2:29:00`. */
const CLOCK = whole(
  optional(/(?<days>\d+)(?:\.| days?,? )/),
  /(?<hours>\d+):(?<minutes>[0-5]\d)/,
  optional(/:(?<seconds>[0-5]\d)/),
);

const DAYS = /(?<days>\d+) ?d(?:ays?)?/;
const HOURS = /(?<hours>\d+(?:[.,]\d+)?) ?h(?:ou)?r?s?/;
/** The unit may be left off at the end, as in `2h29`. */
const MINUTES = /(?<minutes>\d+) ?(?:m|mins?|minutes?|$)/;
const SECONDS = /(?<seconds>\d+) ?s(?:ecs?|econds?)?/;
/** `2h 29m`, `1 day, 2.5 hours` or ISO 8601's `p1dt2h29m`. */
const WORDS = whole(
  /p?/,
  optional(DAYS),
  /[t, ]*/,
  optional(HOURS),
  /[, ]*/,
  optional(MINUTES),
  / ?/,
  optional(SECONDS),
);

/** `PT2H29M`, `2h 29m`, `2:29`, `0.02:29:00`, or a bare number of units, as whole minutes. */
export function readMinutes(cell: string | number, numbers: NumberReader, minutesPerUnit = 1): number {
  if (typeof cell === 'number' || !/[:dhms]/i.test(cell)) {
    return Math.round(numbers.read(cell) * minutesPerUnit);
  }
  const text = plain(cell).toLowerCase();
  const match = text.length <= MAX_LENGTH && (CLOCK.exec(text) ?? WORDS.exec(text));
  if (!match) throw new ValueError(cell, 'is not a duration');
  const { days, hours, minutes, seconds } = match.groups!;
  return Math.round(amount(days) * 24 * 60 + amount(hours) * 60 + amount(minutes) + amount(seconds) / 60);
}

function amount(digits = '0'): number {
  return Number(digits.replace(',', '.'));
}
