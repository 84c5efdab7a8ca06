import { isObject, type JsonObject } from '../../../platform/files/json-values.js';

/** The scalars of the wrappers around an offer, such as `adults` or `return_date`. Inner ones win. */
export type Search = Readonly<JsonObject>;

/** One flight, with its values as the response has them. Times are local to the airport unless they have a zone. */
export interface Segment {
  from: unknown;
  to: unknown;
  departsAt: unknown;
  arrivesAt: unknown;
  airline: unknown;
  flightNumber: unknown;
  cabin: unknown;
  /** In the air. */
  minutes?: number;
  /** The response's codes for the cities of the two airports. */
  fromCity?: unknown;
  toCity?: unknown;
}

/** One adult's fare. */
export interface Fare {
  total?: unknown;
  base?: unknown;
  /** Why one adult's fare cannot be known. */
  problem?: string;
  /** Nothing says how many travellers the price is for. */
  isPartyUnknown?: boolean;
}

/** An offer of any API. All but `inbound` and `returnsOn` is about the way out. */
export interface Offer {
  fare: Fare;
  currency: unknown;
  outbound: Segment[];
  /** Empty where the response does not give the way back. */
  inbound: Segment[];
  trip: 'one way' | 'round trip' | 'multi-city';
  returnsOn?: unknown;
  /** Landings that do not end a segment. Null where the response leaves their number open. */
  technicalStops: number | null;
  /** In minutes, or as ISO 8601. */
  travelTime: unknown;
  layoverMinutes?: number;
  kilometres?: number;
  /** Why it cannot be stored. */
  problem?: string;
}

/** The documented format of one API's offers. */
export interface ResponseLayout {
  recognises(object: JsonObject): boolean;
  read(offer: JsonObject, search: Search): Offer;
}

export function objectsIn(list: unknown): JsonObject[] {
  return Array.isArray(list) ? list.filter(isObject) : [];
}

/** APIs echo a parameter as it was sent, so 2 can be "2". */
export function numberIn(value: unknown): number | undefined {
  const number = typeof value === 'string' && value.trim() !== '' ? Number(value) : value;
  return typeof number === 'number' && Number.isFinite(number) ? number : undefined;
}

/** Undefined unless there are parts, and all are known. */
export function sumOf(parts: (number | undefined)[]): number | undefined {
  if (parts.length === 0 || parts.includes(undefined)) return undefined;
  return parts.reduce((sum, part) => sum! + part!);
}

/** `TP761`. */
export function flightCode(airline: unknown, number: unknown): string | undefined {
  if (typeof number !== 'number' && (typeof number !== 'string' || number === '')) return undefined;
  return `${typeof airline === 'string' ? airline : ''}${number}`;
}
