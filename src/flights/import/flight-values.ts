import { columnKey } from '../../files/row.js';
import type { NumberReader } from '../../files/values/numbers.js';
import { plain } from '../../files/values/text.js';
import { ValueError } from '../../files/values/value-error.js';
import { type Airport, findAirport } from '../airports/airports.js';
import { FlightClass } from '../flight-class.js';

const CLASSES: [RegExp, FlightClass][] = [
  [/^(saver|basic|basiceconomy|economybasic|economysaver)$/, FlightClass.SAVER],
  [/^(economy|eco|coach|main|standard|y)$/, FlightClass.ECONOMY],
  [/^(premium|premiumeconomy|economypremium|premiumcoach|w)$/, FlightClass.PREMIUM_ECONOMY],
  [/^(business|j|c)$/, FlightClass.BUSINESS],
  [/^(first|f)$/, FlightClass.FIRST],
];

/** `BOS`, `bos` or `Boston (BOS)`. */
export function readAirport(cell: string | number): Airport {
  const airport =
    findAirport(String(cell)) ??
    findAirport(/\((\w{3})\)$/.exec(plain(cell))?.[1] ?? plain(cell).replace(/\.$/, ''));
  if (!airport) throw new ValueError(cell, 'is not a known IATA airport code');
  return airport;
}

/** `BOS-LAX`, `BOS → LAX`, `BOS to LAX`, `BOSLAX`, or the ends of `BOS-ORD-LAX`. */
export function readRoute(cell: string | number): [Airport, Airport] {
  const text = plain(cell).toUpperCase();
  const codes = /^[A-Z]{6}$/.test(text)
    ? [text.slice(0, 3), text.slice(3)]
    : (text.match(/(?<=\()[A-Z]{3}(?=\))/g) ?? text.split(/ +TO +|[^A-Z]+/));
  if (codes.length < 2) throw new ValueError(cell, 'is not a route such as BOS-LAX');
  return [readAirport(codes[0]!), readAirport(codes.at(-1)!)];
}

export function readFlightClass(cell: string | number): FlightClass {
  if (Object.hasOwn(FlightClass, cell)) return cell as FlightClass;
  const key = columnKey(String(cell)).replace(/(class|cabin)$/, '');
  const match = CLASSES.find(([names]) => names.test(key));
  if (!match) throw new ValueError(cell, `is not one of ${Object.values(FlightClass).join(', ')}`);
  return match[1];
}

/** `1`, `2 stops` or `Nonstop`. */
export function readStops(cell: string | number, numbers: NumberReader): number {
  if (typeof cell === 'number') return cell;
  if (/^(non[- ]?stop|direct)\.?$/i.test(plain(cell))) return 0;
  return numbers.read(cell.replace(/[- ]?stops?\s*$/i, ''));
}

/** `2611` or `2,611 mi`. */
export function readDistance(
  cell: string | number,
  numbers: NumberReader,
): { length: number; unit?: string } {
  const unit = typeof cell === 'string' ? /(km|mi|miles)\s*$/i.exec(cell) : null;
  if (!unit) return { length: Math.round(numbers.read(cell)) };
  const length = Math.round(numbers.read(unit.input.slice(0, unit.index)));
  return { length, unit: /km/i.test(unit[0]) ? 'km' : 'miles' };
}

/** A JSON array, a PostgreSQL array, or items separated by `|` or `;`. */
export function readList(cell: string | number): string[] {
  const text = String(cell).trim();
  if (/^\{.*\}$|^\['.*'\]$/s.test(text)) {
    const items = text.slice(1, -1).matchAll(/\s*(?:"((?:[^"\\]|\\.)*)"|'([^']*)'(?=,|$)|([^,]+))/g);
    return [...items].map((item) => item[1]?.replace(/\\(.)/g, '$1') ?? item[2] ?? item[3]!);
  }
  if (!text.startsWith('[')) return text.split(/[|;]/).filter((item) => item.trim());
  try {
    const items = JSON.parse(text) as unknown[];
    if (items.every((item) => typeof item === 'string')) return items;
  } catch {
    // Reported below, like an array of something else.
  }
  throw new ValueError(cell, 'is not a list of texts');
}
