import { isDeepStrictEqual } from 'node:util';
import { UsageError } from '../../platform/errors/usage-error.js';
import { anyOf, whole } from '../../platform/files/patterns.js';
import { columnKey, type ColumnTest, type Row } from '../../platform/files/row.js';
import { isMissing } from '../../platform/files/values/text.js';
import { quote } from '../../platform/files/values/value-error.js';
import { type Field, fieldNamed, FIELDS, readColumnName } from './column-names.js';
import { expediaLayout } from './expedia.js';
import { type Column, type FieldSource, type Layout, SET_BY_FLAG } from './field-source.js';
import { findColumn, isPosition } from './find-column.js';
import { placeLeg } from './legs.js';
import { requireFields } from './required-fields.js';
import type { Condition } from './row-filter.js';
import { placeTripColumns } from './trip-columns.js';

/** The values of --map, --set and --where. */
export interface Overrides {
  map: Map<Field, string>;
  set: Map<Field, string>;
  where?: Condition[];
}

/** `2026-04-10` or `10/04/2026`, perhaps with the midnight that a spreadsheet adds. */
const NUMERIC_DATE = /\d+[-/.]\d+[-/.]\d+([T ]00:00:00)?/;
/** `10 April 2026`: a word, a year at the end, and no colon. */
const NAMED_DATE = /[^:]*\p{L}{3}[^:]*\d{4}/u;
const DATE_ALONE = whole(/\s*/, anyOf(NUMERIC_DATE, NAMED_DATE), /\s*/);

export function columnTest(overrides: Overrides): ColumnTest {
  const named = new Set(namedColumns(overrides).map(columnKey));
  return (name) => name.length < 100 && (named.has(columnKey(name)) || !!readColumnName(name).field);
}

/** A flag that calls a column by a name shows that the file has a header. */
export function mayLackHeader(overrides: Overrides): boolean {
  return namedColumns(overrides).every(isPosition);
}

export function namedColumns({ map, where = [] }: Overrides): string[] {
  return [...map.values(), ...where.map(({ column }) => column)];
}

export function readAssignments(flag: string, assignments: string[] = []): Map<Field, string> {
  return new Map(
    assignments.map((assignment) => {
      const [, name = '', value] = /^(.*?)=(.*)$/s.exec(assignment) ?? [];
      const field = fieldNamed(name);
      if (field && value !== undefined) return [field, value];
      throw new UsageError(
        `${flag} ${quote(assignment)} must start with a field and "=". The fields: ${FIELDS.join(', ')}.`,
      );
    }),
  );
}

/** `sample` is some rows that share their columns. */
export function findLayout(sample: Row[], overrides: Overrides): Layout {
  const names = sample[0]!.columns;
  const columns = names.map((label, index): Column => ({
    ...readColumnName(label),
    label,
    read: (cells) => cells[index],
  }));
  const stated = statedLayout(columns, overrides);
  const layout = { ...stated };

  const free = columns.filter((column) => !Object.values(layout).includes(column));
  const expedia = expediaLayout(names);
  for (const field of FIELDS) {
    const source = layout[field] ?? expedia?.[field] ?? bestColumn(field, free, sample);
    if (source) layout[field] = source;
  }
  placeBareDates(layout, free);
  placeNeighbours(layout, free);
  placeLeg(layout, stated, columns, sample);
  placeTripColumns(layout, stated, free, sample);
  if (!stated.duration) doubtDuration(layout);
  if (layout.stops && !stated.stops) layout.stops = doubtTransfers(layout.stops);
  if (expedia) {
    layout.currency ??= { label: 'the Expedia layout', units: {}, read: () => 'USD' };
    if (layout.distance) layout.distance.units.distanceUnit ??= 'miles';
  }
  preferRoute(layout, overrides);
  requireFields(layout, columns, sample);
  return layout;
}

/** What --map and --set say. */
function statedLayout(columns: Column[], { map, set }: Overrides): Layout {
  const layout: Layout = {};
  const names = columns.map(({ label }) => label);
  for (const [field, name] of map) layout[field] = columns[findColumn('--map', name, names)];
  for (const [field, value] of set) layout[field] = { label: SET_BY_FLAG, units: {}, read: () => value };
  return layout;
}

/** Kiwi leaves `transfers` empty on connecting trips too, so an empty list does not mean nonstop. */
function doubtTransfers(stops: FieldSource): FieldSource {
  if (readColumnName(stops.label).key !== 'transfers') return stops;
  return { ...stops, read: (cells) => (stops.read(cells) === '[]' ? undefined : stops.read(cells)) };
}

/** Beside a route and with no destination, a column such as `source` is not an airport. */
function preferRoute(layout: Layout, { map, set }: Overrides): void {
  const usesRoute = layout.route && (map.has('route') || !layout.airportArrival);
  if (!usesRoute) return;
  for (const end of ['airportDeparture', 'airportArrival'] as const) {
    if (!map.has(end) && !set.has(end)) delete layout[end];
  }
}

/** A plain `duration` may be the whole trip's length, unless another column has that. */
function doubtDuration(layout: Layout): void {
  const { duration, totalTravelDuration } = layout;
  if (!duration || totalTravelDuration) return;
  const { field, key } = readColumnName(duration.label);
  if (field === 'duration' && key !== 'airtime') layout.duration = { ...duration, isLoose: true };
}

function bestColumn(field: Field, columns: Column[], sample: Row[]): Column | undefined {
  const [best, next] = columns
    .filter((column) => fieldOf(column, sample) === field)
    .sort((a, b) => a.rank - b.rank || Number(isUtc(b)) - Number(isUtc(a)));
  if (!best || !next) return best;
  // JSON rows can spell one key in several ways.
  const alternate = sample.every(
    ({ cells }) => best.read(cells) === undefined || next.read(cells) === undefined,
  );
  if (alternate && isDeepStrictEqual(best.units, next.units)) {
    return { ...best, read: (cells) => best.read(cells) ?? next.read(cells) };
  }
  if (best.rank === next.rank && isUtc(best) === isUtc(next)) {
    throw new UsageError(
      `Both ${quote(best.label)} and ${quote(next.label)} could be ${field}. Choose with --map ${field}=COLUMN.`,
    );
  }
  return best;
}

function isUtc({ units }: Column): boolean {
  return units.timeZone?.offset === 0;
}

/** A column called `departure` holds times, dates or airports. */
function fieldOf(column: Column, sample: Row[]): Field | undefined {
  if (!/^(dep|departs?|departure|arr|arrives?|arrival)$/.test(column.key)) return column.field;
  const departs = column.field === 'departsAt';
  const values = sample
    .map(({ cells }) => column.read(cells))
    .filter((cell) => !isMissing(cell))
    .map(String);
  const withDigits = values.filter((value) => /\d/.test(value));
  if (withDigits.length < values.length / 2) return departs ? 'airportDeparture' : 'airportArrival';
  const holdsDates = withDigits.length > 0 && withDigits.every((value) => DATE_ALONE.test(value));
  if (!holdsDates) return column.field;
  return departs ? 'departsOn' : 'arrivesOn';
}

/** `date` and `time` are the observation's, unless another column says when that was. */
function placeBareDates(layout: Layout, columns: Column[]): void {
  const named = (key: string): Column | undefined => columns.find((column) => column.key === key);
  const date = named('date');
  const time = named('time');
  const both = named('datetime');
  const hasObservation = layout.recordedAt ?? layout.recordedOn;
  const hasDeparture = layout.departsAt ?? layout.departsOn;
  const place = (field: Field, column?: Column): void => {
    if (column) layout[field] ??= column;
  };
  if (!hasObservation && hasDeparture) {
    place('recordedOn', date);
    place('recordedAt', both ?? time);
  } else if (hasObservation && !layout.departsOn) {
    if (!hasDeparture) place('departsAt', both ?? (date && time));
    place('departsOn', date);
  }
}

/** Any other `time`, and a `timezone`, belong to the column on their left. */
function placeNeighbours(layout: Layout, columns: Column[]): void {
  for (const [index, column] of columns.entries()) {
    const left = columns[index - 1];
    if (!left || Object.values(layout).includes(column)) continue;
    if (column.key === 'time' && left === layout.departsOn) layout.departsAt ??= column;
    if (column.key === 'time' && left === layout.recordedOn) layout.recordedAt ??= column;
    if (/^(timezone|tz)$/.test(column.key) && left === layout.recordedAt) layout.recordedZone ??= column;
  }
}
