import type { NamedValue } from '../../../platform/files/json-names.js';
import { isContainer, isObject, type JsonObject, valueAt } from '../../../platform/files/json-values.js';
import { booleanNamed } from '../../../platform/files/values/text.js';
import type { Field } from '../column-names.js';
import { tripNamed } from '../trip-words.js';
import type { Search } from './offer.js';
import { ISO_DATE, nameOf } from './row-parts.js';

/** What a wrapper's key starts with, as a column. */
export const WRAPPER = 'wrapper.';
/** The column of the date that rows stand under, as in `{"2026-12-01": [...]}`. */
const DATE_KEY = `${WRAPPER}key`;
/** The column of the route that rows stand under, as in `{"BOS_LAX_2026-04-20": [...]}`. */
export const ROUTE_KEY = `${WRAPPER}routeKey`;
const TWO_CODES = /(?<![A-Za-z])(?<from>[A-Z]{3})[^A-Za-z\d]{1,4}(?<to>[A-Z]{3})(?![A-Za-z])/;

/** Members that describe the search as a whole. */
const ABOUT_SEARCH =
  /^_?((search|query|request)_?)?(search|query|request|param(eter)?s|meta(data)?|info|criteria|config|trip|route|seats|passengers)$/i;
/** A time of search only in a wrapper. In a row, `time` may be the flight's. */
const SAVED = /^((saved|requested|received|downloaded|polled)(at|time)|time)$/;
const ZONE = /^(timezone|tz)$/;
/** A list of one direction's flights, to which the search's airports and dates may not apply. */
const ONE_DIRECTION = /outbound|inbound|return/i;
const ISO_DATE_AND_TIME = /^\d{4}-\d\d-\d\d[T ]\d/;
/** As opposed to `"search_time": 1.4`, which is how long it took. */
const DATE_OR_CLOCK = /\d{4}[-/]|[-/. ]\d{4}\b|^\d{8}|\d:\d\d/;
const EARLIEST_UNIX_TIME = 1e9;
const MAX_SCALARS = 100;

const TRIP_FIELDS: Field[] = [
  'airportDeparture',
  'airportArrival',
  'route',
  'departsOn',
  'returnsOn',
  'airline',
];
/** In a wrapper, these say where the data came from. */
const NOT_OF_TRIP = /^(source|src|direction)$/;

/** What the wrappers around a row say. An inner wrapper's word counts over an outer one's. */
export interface Wrapping {
  search: Search;
  /** When the search was made. */
  seen: NamedValue[];
  currency?: unknown;
  /** The search's airports, dates and airline. */
  trip: ReadonlyMap<Field, NamedValue>;
  /** Undefined where the search does not name its type of trip. */
  isRoundTrip?: boolean;
  /** The wrappers' values as columns for --map. */
  columns: ReadonlyMap<string, unknown>;
}

export const NO_WRAPPING: Wrapping = { search: {}, seen: [], trip: new Map(), columns: new Map() };

interface Scalar {
  key: string;
  path: string;
  value: unknown;
}

/** `mapped` is the columns that --map names in a wrapper. */
export function enterWrapper(wrapper: JsonObject, outer: Wrapping, mapped: string[]): Wrapping {
  const scalars = scalarsOf(wrapper, WRAPPER, 2);
  const seen = seenIn(scalars);
  const isSplit = Object.keys(wrapper).some((key) => ONE_DIRECTION.test(key) && isContainer(wrapper[key]));
  const columns = new Map(outer.columns);
  for (const { path, value } of scalars) columns.set(path, value);
  for (const name of mapped) {
    const value = valueAt(wrapper, ...name.slice(WRAPPER.length).split('.'));
    if (value !== undefined) columns.set(name, value);
  }
  const isRoundTrip = isSplit ? undefined : (isRoundTripIn(scalars) ?? outer.isRoundTrip);
  const trip = new Map(isSplit ? [] : [...outer.trip, ...tripIn(scalars)]);
  // A tracker's settings can keep a return date that a one-way search does not use.
  if (isRoundTrip === false) trip.delete('returnsOn');
  return {
    search: searchIn(wrapper, scalars, outer.search),
    seen: seen.length > 0 ? seen : outer.seen,
    currency: best(scalars, 'currency')?.[1] ?? outer.currency,
    trip,
    isRoundTrip,
    columns,
  };
}

export function enterKey(key: string | undefined, outer: Wrapping): Wrapping {
  if (key === undefined) return outer;
  const under = ISO_DATE.test(key) ? enterDate(key, outer) : outer;
  const codes = TWO_CODES.exec(key)?.groups;
  if (!codes) return under;
  return { ...under, columns: new Map(under.columns).set(ROUTE_KEY, `${codes.from}-${codes.to}`) };
}

/** Rows under a date may have been seen on that date, so a time from further out is no longer sure to be theirs. */
function enterDate(key: string, outer: Wrapping): Wrapping {
  const trip = new Map([...outer.trip].filter(([field]) => field !== 'departsOn' && field !== 'returnsOn'));
  return { ...outer, seen: [], trip, columns: new Map(outer.columns).set(DATE_KEY, key) };
}

/** The wrapper's own come first. */
function scalarsOf(object: JsonObject, prefix: string, depth: number): Scalar[] {
  const own: Scalar[] = [];
  const nested: Scalar[] = [];
  for (const [key, value] of Object.entries(object)) {
    if (value === null || value === '') continue;
    if (!isContainer(value)) own.push({ key, path: prefix + key, value });
    else if (depth > 0 && isObject(value) && ABOUT_SEARCH.test(key)) {
      nested.push(...scalarsOf(value, `${prefix}${key}.`, depth - 1));
    }
  }
  return [...own.slice(0, MAX_SCALARS), ...nested];
}

function searchIn(wrapper: JsonObject, scalars: Scalar[], outer: Search): Search {
  const values = scalars.toReversed().map(({ key, value }): NamedValue => [key, value]);
  for (const key of ['search_parameters', 'dictionaries']) if (wrapper[key]) values.push([key, wrapper[key]]);
  return { ...outer, ...Object.fromEntries(values) };
}

function seenIn(scalars: Scalar[]): NamedValue[] {
  const moments = scalars.filter(({ value }) => isMoment(value));
  const saved = moments.find(
    ({ key, value }) =>
      SAVED.test(nameOf(key).key) && (typeof value === 'number' || ISO_DATE_AND_TIME.test(String(value))),
  );
  const time = best(moments, 'recordedAt') ?? (saved && (['recordedAt', saved.value] satisfies NamedValue));
  const zone = time && zoneAfter(time, scalars);
  return [time, best(moments, 'recordedOn'), zone].filter((value) => value !== undefined);
}

/** As in a table, a `timezone` belongs to the time before it. */
function zoneAfter([, time]: NamedValue, scalars: Scalar[]): NamedValue | undefined {
  const next = scalars[scalars.findIndex(({ value }) => value === time) + 1];
  return next && ZONE.test(nameOf(next.key).key) ? ['recordedZone', next.value] : undefined;
}

function isRoundTripIn(scalars: Scalar[]): boolean | undefined {
  const type = tripNamed(String(best(scalars, 'tripType')?.[1]));
  if (type) return type === 'multi-city' ? undefined : type === 'round trip';
  const answer = (field: Field): boolean | undefined => booleanNamed(String(best(scalars, field)?.[1]));
  // Amadeus writes `oneWay: false` on one-way offers too.
  return answer('isRoundTrip') ?? (answer('isOneWay') ? false : undefined);
}

function isMoment(value: unknown): boolean {
  if (typeof value === 'number') return value >= EARLIEST_UNIX_TIME;
  return typeof value === 'string' && DATE_OR_CLOCK.test(value);
}

function tripIn(scalars: Scalar[]): [Field, NamedValue][] {
  const texts = scalars.filter(
    ({ key, value }) => typeof value === 'string' && !NOT_OF_TRIP.test(nameOf(key).key),
  );
  return TRIP_FIELDS.flatMap((field): [Field, NamedValue][] => {
    const value = best(texts, field);
    return value ? [[field, value]] : [];
  });
}

function best(scalars: Scalar[], field: Field): NamedValue | undefined {
  const [first] = scalars
    .filter(({ key }) => nameOf(key).field === field)
    .sort((a, b) => nameOf(a.key).rank - nameOf(b.key).rank);
  return first && [first.key, first.value];
}
