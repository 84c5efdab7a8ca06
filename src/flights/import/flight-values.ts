import { anyOf, inOrder } from '../../platform/files/patterns.js';
import { columnKey } from '../../platform/files/row.js';
import type { NumberReader } from '../../platform/files/values/numbers.js';
import { plain } from '../../platform/files/values/text.js';
import { ValueError } from '../../platform/files/values/value-error.js';
import { FlightClass } from '../flight-class.js';

const CLASSES: [RegExp, FlightClass][] = [
  [/^(saver|basic|bluebasic|mainbasic|basiceconomy|economybasic|economysaver)$/, FlightClass.SAVER],
  [/^(economy|eco|coach|main|standard|y)$/, FlightClass.ECONOMY],
  [/^(premium|premiumeconomy|economypremium|premiumcoach|w)$/, FlightClass.PREMIUM_ECONOMY],
  [/^(business|j|c)$/, FlightClass.BUSINESS],
  [/^(first|f)$/, FlightClass.FIRST],
];

const STOPS_IN_WORDS = ['zero', 'one', 'two', 'three'];

const POSTGRES_ARRAY = /^\{.*\}$/s;
const PYTHON_LIST = /^\['.*'\]$/s;
const DOUBLE_QUOTED = /"(?<doubleQuoted>(?:[^"\\]|\\.)*)"/;
const SINGLE_QUOTED = /'(?<singleQuoted>[^']*)'(?=,|$)/;
const UNQUOTED = /(?<unquoted>[^,]+)/;
const LIST_ITEMS = new RegExp(inOrder(/\s*/, anyOf(DOUBLE_QUOTED, SINGLE_QUOTED, UNQUOTED)), 'g');

export interface Distance {
  length: number;
  unit?: string;
}

export function readFlightClass(cell: string | number): FlightClass {
  if (Object.hasOwn(FlightClass, cell)) return cell as FlightClass;
  const key = columnKey(String(cell)).replace(/(class|cabin)$/, '');
  const match = CLASSES.find(([names]) => names.test(key));
  if (!match) throw new ValueError(cell, `is not one of ${Object.values(FlightClass).join(', ')}`);
  return match[1];
}

/** `1`, `two stops`, `1 stop in ORD`, `Nonstop` or a list of layovers. */
export function readStops(cell: string | number, numbers: NumberReader): number | undefined {
  if (typeof cell === 'number') return cell;
  if (cell.startsWith("['")) return readList(cell).length;
  if (cell.startsWith('[')) return parseList(cell).length;
  if (/^unknown$/i.test(plain(cell))) return undefined;
  if (/^(non[- ]?stop|direct)\.?$/i.test(plain(cell))) return 0;
  const count = cell.replace(/[- ]?stops?\b.*$/is, '');
  const inWords = STOPS_IN_WORDS.indexOf(count.toLowerCase());
  return inWords >= 0 ? inWords : numbers.read(count);
}

/** `2611` or `2,611 mi`. */
export function readDistance(cell: string | number, numbers: NumberReader): Distance {
  const unit = typeof cell === 'string' ? /(km|mi|miles)\s*$/i.exec(cell) : null;
  if (!unit) return { length: Math.round(numbers.read(cell)) };
  const length = Math.round(numbers.read(unit.input.slice(0, unit.index)));
  return { length, unit: /km/i.test(unit[0]) ? 'km' : 'miles' };
}

/** A name, or a list of names as JSON or Python write it. */
export function readNames(cell: string | number): string {
  const text = String(cell);
  return /^\[\s*["'\]{]/.test(text) ? [...new Set(readList(text))].join(' / ') : text;
}

/** Drops the `.0` that pandas adds to whole numbers in a column with gaps. */
export function readFlightNumber(cell: string | number): string {
  return readNames(cell).replace(/^(\d+)\.0$/, '$1');
}

/** A JSON array, a PostgreSQL array, or items separated by `|` or `;`. */
export function readList(cell: string | number): string[] {
  const text = String(cell).trim();
  if (POSTGRES_ARRAY.test(text) || PYTHON_LIST.test(text)) return splitItems(text.slice(1, -1));
  if (!text.startsWith('[')) return text.split(/[|;]/).filter((item) => item.trim());
  const items = parseList(text);
  if (items.every((item) => typeof item === 'string')) return items;
  throw new ValueError(cell, 'is not a list of texts');
}

function splitItems(text: string): string[] {
  return [...text.matchAll(LIST_ITEMS)].map(({ groups }) => {
    const { doubleQuoted, singleQuoted, unquoted } = groups!;
    if (doubleQuoted !== undefined) return doubleQuoted.replace(/\\(.)/g, '$1');
    return singleQuoted ?? unquoted!;
  });
}

function parseList(text: string): unknown[] {
  try {
    return JSON.parse(text) as unknown[];
  } catch {
    throw new ValueError(text, 'is not a JSON list');
  }
}
