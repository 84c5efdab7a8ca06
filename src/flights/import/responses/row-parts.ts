import { LRUCache } from 'lru-cache';
import type { NamedValue } from '../../../platform/files/json-names.js';
import { columnKey } from '../../../platform/files/row.js';
import { type ColumnName, type Field, readColumnName } from '../column-names.js';
import type { Overrides } from '../layout.js';

/** What a row needs, each of which several fields can give. `other` is any field that describes the flight. */
export type Part =
  | 'price'
  | 'currency'
  | 'seen'
  | 'origin'
  | 'destination'
  | 'day'
  | 'return'
  | 'trip type'
  | 'airline'
  | 'bare date'
  | 'unknown date'
  | 'other';

const PARTS: Partial<Record<Field, Part[]>> = {
  totalPrice: ['price'],
  currency: ['currency'],
  baseFare: [],
  fees: [],
  recordedAt: ['seen'],
  recordedOn: ['seen'],
  airportDeparture: ['origin'],
  airportArrival: ['destination'],
  route: ['origin', 'destination'],
  departsAt: ['day'],
  departsOn: ['day'],
  returnsOn: ['return'],
  tripType: ['trip type'],
  isRoundTrip: ['trip type'],
  isOneWay: ['trip type'],
  airline: ['airline'],
};

const BARE_DATE = /^(date|datetime)$/;
export const ISO_DATE = /^\d{4}-\d\d-\d\d/;
const NUMERIC_DATE = /^\d\d?[-/.]\d\d?[-/.]\d{4}\b/;
/** In seconds or milliseconds, from 2001 to 2033. */
const UNIX_TIME = /^1\d{9}(\d{3})?(\.\d+)?$/;
const CLOCK_ALONE = /^\d\d?:\d\d(:\d\d)? ?([ap]m)?$/i;
/** These hold a time or an airport. */
const DEPARTURE = /^(dep|departs?|departure)$/;
const ARRIVAL = /^(arr|arrives?|arrival)$/;
/** These hold an airport, or where the data came from. */
const SOURCE = /^(source|src)$/;
const AIRPORT_CODE = /\b[A-Z]{3}\b/;

const names = new LRUCache<string, ColumnName>({ max: 10_000, memoMethod: (name) => readColumnName(name) });

export function nameOf(name: string): ColumnName {
  return names.memo(name);
}

export function partsOfField(field: Field): Part[] {
  return PARTS[field] ?? ['other'];
}

/** Tells what a JSON object gives of a row, before the file has a layout. */
export class RowParts {
  /** What --map and --set give. No wrapper is asked for it. */
  readonly stated: ReadonlySet<Part>;
  /** What --set gives. */
  private readonly constant: ReadonlySet<Part>;
  private readonly mapped: Map<string, Field>;
  private readonly mappedByName: LRUCache<string, Field | false>;

  constructor({ map, set }: Overrides) {
    this.constant = new Set([...set.keys()].flatMap(partsOfField));
    this.stated = new Set([...map.keys(), ...set.keys()].flatMap(partsOfField));
    this.mapped = new Map([...map].map(([field, name]) => [columnKey(name), field]));
    this.mappedByName = new LRUCache({
      max: 10_000,
      memoMethod: (name) => this.mapped.get(columnKey(name)) ?? false,
    });
  }

  of(values: NamedValue[]): Set<Part> {
    const parts = new Set<Part>();
    for (const [name, value] of values) for (const part of this.ofValue(name, value)) parts.add(part);
    return parts;
  }

  /** Whether an object with these parts and a price is a fare by itself. */
  standsAlone(parts: Set<Part>): boolean {
    const has = (part: Part): boolean => parts.has(part) || this.constant.has(part);
    return has('airline') && has('origin') && has('destination') && (has('day') || has('bare date'));
  }

  /** The prices among a row's values. */
  pricesIn(values: NamedValue[]): NamedValue[] {
    return values.filter(([name, value]) => this.ofValue(name, value).includes('price'));
  }

  private ofValue(name: string, value: unknown): Part[] {
    const mapped = this.mapped.size > 0 && this.mappedByName.memo(name);
    if (mapped) return partsOfField(mapped);
    const { field, key } = nameOf(name);
    const text = typeof value === 'string' ? value : undefined;
    if (!field) {
      if (BARE_DATE.test(key)) return ['bare date'];
      return isDate(value) ? ['unknown date'] : [];
    }
    if (text && SOURCE.test(key) && !AIRPORT_CODE.test(text)) return [];
    if (text && DEPARTURE.test(key) && !/\d/.test(text)) return ['origin'];
    if (text && ARRIVAL.test(key) && !/\d/.test(text)) return ['destination'];
    if (text && field === 'departsAt' && CLOCK_ALONE.test(text)) return ['other'];
    return partsOfField(field);
  }
}

function isDate(value: unknown): boolean {
  if (typeof value === 'number') return UNIX_TIME.test(String(value));
  return typeof value === 'string' && (ISO_DATE.test(value) || NUMERIC_DATE.test(value));
}
