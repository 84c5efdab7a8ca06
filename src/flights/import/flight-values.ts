import { columnKey } from '../../platform/files/row.js';
import type { NumberReader } from '../../platform/files/values/numbers.js';
import { plain } from '../../platform/files/values/text.js';
import { ValueError } from '../../platform/files/values/value-error.js';
import { type Airport, findAirport } from '../airports/airports.js';
import { FlightClass } from '../flight-class.js';

const CLASSES: [RegExp, FlightClass][] = [
  [/^(saver|basic|bluebasic|mainbasic|basiceconomy|economybasic|economysaver)$/, FlightClass.SAVER],
  [/^(economy|eco|coach|main|standard|y)$/, FlightClass.ECONOMY],
  [/^(premium|premiumeconomy|economypremium|premiumcoach|w)$/, FlightClass.PREMIUM_ECONOMY],
  [/^(business|j|c)$/, FlightClass.BUSINESS],
  [/^(first|f)$/, FlightClass.FIRST],
];

const CITY = /^(BJS|BUE|CHI|JKT|LON|MIL|MOW|NYC|OSA|PAR|REK|RIO|ROM|SAO|SEL|STO|TYO|WAS|YMQ|YTO)$/i;
const ROUTE_SEPARATOR = / +TO +|[^A-Z]+/g;

/** `BOS`, `bos`, `Boston (BOS)` or `BOS - Boston`. */
export function readAirport(cell: string | number): Airport {
  const airport = findAirport(String(cell)) ?? findAirport(codeIn(plain(cell)));
  if (airport) return airport;
  throw new ValueError(
    cell,
    CITY.test(plain(cell))
      ? 'is a city with several airports (--set airportDeparture=CODE or airportArrival=CODE names one)'
      : 'is not a known IATA airport code',
  );
}

function codeIn(text: string): string {
  return /^[A-Z]{3}(?= (?:[-–] |\().\p{Ll})|(?<=\()\w{3}(?=\)$)/u.exec(text)?.[0] ?? text.replace(/\.$/, '');
}

/** `BOS-LAX`, `BOS → LAX`, `BOS to LAX`, `BOSLAX`, or the ends of `BOS-ORD-LAX`. */
export function readRoute(cell: string | number): [Airport, Airport] {
  const text = plain(cell).toUpperCase();
  const codes = /^[A-Z]{6}$/.test(text)
    ? [text.slice(0, 3), text.slice(3)]
    : (text.match(/(?<=\()[A-Z]{3}(?=\))/g) ?? text.split(ROUTE_SEPARATOR));
  // BOS-LAX / SFO-JFK is two routes.
  const isSeveral = codes.length > 3 && new Set(text.match(ROUTE_SEPARATOR)).size > 1;
  if (codes.length < 2 || isSeveral) throw new ValueError(cell, 'is not a route such as BOS-LAX');
  return [readAirport(codes[0]!), readAirport(codes.at(-1)!)];
}

export function readFlightClass(cell: string | number): FlightClass {
  if (Object.hasOwn(FlightClass, cell)) return cell as FlightClass;
  const key = columnKey(String(cell)).replace(/(class|cabin)$/, '');
  const match = CLASSES.find(([names]) => names.test(key));
  if (!match)
    throw new ValueError(
      cell,
      `is not one of ${Object.values(FlightClass).join(', ')} (--set flightClass= ignores the column)`,
    );
  return match[1];
}

/** `1`, `2 stops`, `1 stop in ORD`, `Nonstop` or a list of layovers. */
export function readStops(cell: string | number, numbers: NumberReader): number | undefined {
  if (typeof cell === 'number') return cell;
  if (cell.startsWith('[')) return (cell.startsWith("['") ? readList(cell) : parseList(cell)).length;
  if (/^unknown$/i.test(plain(cell))) return undefined;
  if (/^(non[- ]?stop|direct)\.?$/i.test(plain(cell))) return 0;
  return numbers.read(cell.replace(/[- ]?stops?\b.*$/i, ''));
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

/** A name, or a list of names as JSON or Python write it. */
export function readNames(cell: string | number): string {
  const text = String(cell);
  return /^\[\s*["'\]{]/.test(text) ? [...new Set(readList(text))].join(' / ') : text;
}

/** A JSON array, a PostgreSQL array, or items separated by `|` or `;`. */
export function readList(cell: string | number): string[] {
  const text = String(cell).trim();
  if (/^\{.*\}$|^\['.*'\]$/s.test(text)) {
    const items = text.slice(1, -1).matchAll(/\s*(?:"((?:[^"\\]|\\.)*)"|'([^']*)'(?=,|$)|([^,]+))/g);
    return [...items].map((item) => item[1]?.replace(/\\(.)/g, '$1') ?? item[2] ?? item[3]!);
  }
  if (!text.startsWith('[')) return text.split(/[|;]/).filter((item) => item.trim());
  const items = parseList(text);
  if (items.every((item) => typeof item === 'string')) return items;
  throw new ValueError(cell, 'is not a list of texts');
}

function parseList(text: string): unknown[] {
  try {
    return JSON.parse(text) as unknown[];
  } catch {
    throw new ValueError(text, 'is not a JSON list');
  }
}
