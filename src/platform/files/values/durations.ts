import type { NumberReader } from './numbers.js';
import { plain } from './text.js';
import { ValueError } from './value-error.js';

const CLOCK = /^(?:(\d+)(?:\.| days?,? ))?(\d+):([0-5]\d)(?::([0-5]\d))?$/;
const WORDS =
  /^p?(?:(\d+) ?d(?:ays?)?)?[t, ]*(?:(\d+(?:[.,]\d+)?) ?h(?:ou)?r?s?)?[, ]*(?:(\d+) ?(?:m|mins?|minutes?|$))? ?(?:(\d+) ?s(?:ecs?|econds?)?)?$/;

/** `PT2H29M`, `2h 29m`, `2:29`, `0.02:29:00`, or a bare number of units, as whole minutes. */
export function readMinutes(cell: string | number, numbers: NumberReader, minutesPerUnit = 1): number {
  if (typeof cell === 'number' || !/[:dhms]/i.test(cell)) {
    return Math.round(numbers.read(cell) * minutesPerUnit);
  }
  const text = plain(cell).toLowerCase();
  const match = text.length < 50 && (CLOCK.exec(text) ?? WORDS.exec(text));
  if (!match) throw new ValueError(cell, 'is not a duration');
  const part = (index: number): number => Number(match[index]?.replace(',', '.') ?? 0);
  return Math.round(part(1) * 1440 + part(2) * 60 + part(3) + part(4) / 60);
}
