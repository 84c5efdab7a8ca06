import type { NamedValue } from '../../../platform/files/json-names.js';
import { isContainer, isObject, type JsonObject, valueAt } from '../../../platform/files/json-values.js';
import type { Field } from '../column-names.js';
import type { Search } from './offer.js';
import { nameOf } from './row-parts.js';

/** What a wrapper's key starts with, as a column. */
export const WRAPPER = 'wrapper.';
/** The column of the date that rows stand under, as in `{"2026-12-01": [...]}`. */
const DATE_KEY = `${WRAPPER}key`;

/** Members that describe the search as a whole. */
const ABOUT_SEARCH =
  /^_?((search|query|request)_?)?(search|query|request|param(eter)?s|meta(data)?|info|criteria|seats)$/i;
/** A time of search only in a wrapper. In a row, `time` may be the flight's. */
const SAVED = /^((saved|requested|received|downloaded|polled)(at|time)|time)$/;
/** A list of one direction's flights, to which the search's airports and dates may not apply. */
const ONE_DIRECTION = /outbound|inbound|return/i;
const ISO_DATE = /^\d{4}-\d\d-\d\d/;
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
  return {
    search: searchIn(wrapper, scalars, outer.search),
    seen: seen.length > 0 ? seen : outer.seen,
    currency: best(scalars, 'currency')?.[1] ?? outer.currency,
    trip: isSplit ? new Map() : new Map([...outer.trip, ...tripIn(scalars)]),
    columns,
  };
}

/** Rows under a date may have been seen on that date, so a time from further out is no longer sure to be theirs. */
export function enterKey(key: string | undefined, outer: Wrapping): Wrapping {
  if (key === undefined || !ISO_DATE.test(key)) return outer;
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
  return [time, best(moments, 'recordedOn')].filter((value) => value !== undefined);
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
