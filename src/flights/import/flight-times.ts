import type { Moment } from '../../platform/files/values/moment.js';
import type { MomentReader } from '../../platform/files/values/moments.js';
import { plain } from '../../platform/files/values/text.js';
import { type TimeZone, timeZoneNamed } from '../../platform/files/values/time-zones.js';
import { quote, ValueError } from '../../platform/files/values/value-error.js';
import type { Airport } from '../airports/airports.js';
import { DAY, instantsAt, localDay, localToUtc } from '../airports/local-time.js';
import type { Field, Units } from './column-names.js';
import { RowError } from './row-error.js';
import type { RowFields } from './row-fields.js';

export interface FlightTimes {
  recordedAt: number;
  departsAt: number;
  arrivesAt?: number;
}

const NO_TIME = 'a departure with no time of day was stored as midnight at its airport';
const OVERNIGHT = 'an arrival dated before its departure was moved to the next day';
const REPEATED = 'a local time that occurs twice as the clocks go back was read as the first';

/** Spreadsheets and pandas put a time with no date on a day before this. */
const PLACEHOLDER_DAYS_END = Date.UTC(1900, 0, 2);

/** With no offset, a flight's times are local to its airports and an observation's is UTC. */
export function readTimes(row: RowFields, moments: MomentReader, from: Airport, to: Airport): FlightTimes {
  const recorded = readMoment(row, 'recordedAt', 'recordedOn', (cell) => moments.read(cell));
  if (recorded.day === undefined) throw noDate(row, 'recordedAt', 'recordedOn');
  const departure = readMoment(row, 'departsAt', 'departsOn', (cell) => moments.read(cell, recorded.day));
  if (departure.day === undefined) throw noDate(row, 'departsAt', 'departsOn');
  const recordedAt = observedAt(row, recorded);

  if (departure.time === undefined) {
    row.warnings.push(NO_TIME);
    return { recordedAt, departsAt: localToUtc(from.timeZone, departure.day) };
  }
  const departsAt = instantOf(row, departure.day + departure.time, departure, from);
  try {
    return { recordedAt, departsAt, arrivesAt: readArrival(row, moments, to, departure.day, departsAt) };
  } catch (error) {
    if (!(error instanceof RowError)) throw error;
    row.lose('arrivesAt', error.message, ['arrivesAt', 'arrivesOn']);
    return { recordedAt, departsAt };
  }
}

function readArrival(
  row: RowFields,
  moments: MomentReader,
  to: Airport,
  departureDay: number,
  departsAt: number,
): number | undefined {
  const arrival = readMoment(row, 'arrivesAt', 'arrivesOn', (cell) =>
    moments.readSoonAfter(cell, departureDay),
  );
  if (arrival.time === undefined) return undefined;
  const arrivalDay = dayOfArrival(arrival, to, departureDay, departsAt);
  const arrivesAt = instantOf(row, arrivalDay + arrival.time, arrival, to);
  if (arrival.day !== undefined && arrival.day !== arrivalDay) row.warnings.push(OVERNIGHT);
  return arrivesAt;
}

/** The date at `airport` of a cell that holds a date, or a date and time, on or soon after `departsOn`. */
export function readLocalDate(
  cell: string | number,
  units: Units,
  moments: MomentReader,
  departsOn: number,
  airport: Airport,
): number {
  const { day, time, offset, zone } = withUnits(moments.readSoonAfter(cell, departsOn), cell, units);
  if (day === undefined) throw new ValueError(cell, 'has no date');
  if (time === undefined) return day;
  if (offset !== undefined) return localDay(airport.timeZone, day + time - offset);
  return zone === undefined ? day : localDay(airport.timeZone, localToUtc(zone, day + time));
}

/** The date of an arrival that has a time of day. */
function dayOfArrival(arrival: Moment, to: Airport, departureDay: number, departsAt: number): number {
  const { day, daysLater, zone = to.timeZone } = arrival;
  if (day === undefined) {
    if (daysLater !== undefined) return departureDay + daysLater * DAY;
    return firstDayAfter(departsAt, localDay(zone, departsAt) - DAY, arrival, zone);
  }
  // Some files give an overnight arrival the date of its departure.
  return day === departureDay ? firstDayAfter(departsAt, day, arrival, zone) : day;
}

/**
 * The first date from `earliest` on that does not put the arrival before the departure.
 * Westward over the date line, that can be two days on.
 */
function firstDayAfter(departsAt: number, earliest: number, { time, offset }: Moment, zone: string): number {
  for (let day = earliest; ; day += DAY) {
    const wall = day + time!;
    const arrivesAt = offset === undefined ? localToUtc(zone, wall) : wall - offset;
    if (arrivesAt >= departsAt) return day;
  }
}

function noDate(row: RowFields, at: Field, on: Field): RowError {
  const help = `Name the column of dates with --map ${on}=COLUMN, or give one with --set ${on}=DATE.`;
  const example = quote(row.cell(at) ?? row.cell(on));
  const kind = `${at} has no date`;
  return new RowError(`${kind} (${example})`, { kind, example, help: row.has(on) ? [] : [help] });
}

/** Either column may hold a date, a time or both. */
function readMoment(row: RowFields, at: Field, on: Field, parse: (cell: string | number) => Moment): Moment {
  const read = (cell: string | number, units: Units): Moment => withUnits(parse(cell), cell, units);
  const clock = row.read(at, read);
  if (clock && hasDateAndTime(clock)) return clock;
  const date = row.read(on, read);
  if (!clock || !date) return clock ?? date ?? {};
  if (clock.time === undefined) return clock;
  const { offset, zone } = hasZone(clock) || date.time !== undefined ? clock : date;
  return { ...clock, day: date.day, offset, zone };
}

function hasDateAndTime({ day, time }: Moment): boolean {
  return day !== undefined && day >= PLACEHOLDER_DAYS_END && time !== undefined;
}

function withUnits(moment: Moment, cell: string | number, { timeZone, local }: Units): Moment {
  // Some APIs end a local time with Z, and say so only in its name.
  if (local && /\dz$/i.test(plain(cell))) return { ...moment, offset: undefined };
  return timeZone && !hasZone(moment) ? { ...moment, ...timeZone } : moment;
}

function hasZone({ offset, zone }: Moment): boolean {
  return offset !== undefined || zone !== undefined;
}

function observedAt(row: RowFields, recorded: Moment): number {
  const wall = recorded.day! + (recorded.time ?? 0);
  // A date alone stays on its UTC day, which is what history is grouped by.
  if (recorded.time === undefined) return wall;
  const { offset = 0, zone } = hasZone(recorded)
    ? recorded
    : (row.read('recordedZone', readZone, zoneHelp) ?? recorded);
  return zone === undefined ? wall - offset : localToUtc(zone, wall);
}

function readZone(cell: string | number): TimeZone {
  const zone = timeZoneNamed(String(cell));
  if (!zone) throw new ValueError(cell, 'is not a time zone such as America/Chicago');
  return zone;
}

function zoneHelp(): string[] {
  return ['Give every row one zone, as in --set recordedZone=America/Chicago.'];
}

function instantOf(row: RowFields, wall: number, { offset, zone }: Moment, airport: Airport): number {
  if (offset !== undefined) return wall - offset;
  const [first, second] = instantsAt(zone ?? airport.timeZone, wall);
  if (first === undefined) {
    const written = new Date(wall).toISOString().slice(0, 16);
    throw new RowError(`${written} does not exist at ${zone ?? airport.code}: the clocks go forward then`, {
      kind: 'a local time does not exist, since the clocks go forward then',
      example: written,
    });
  }
  if (second !== undefined) row.warnings.push(REPEATED);
  return first;
}
