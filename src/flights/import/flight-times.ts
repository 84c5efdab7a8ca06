import type { Moment, MomentReader } from '../../files/values/moments.js';
import type { Airport } from '../airports/airports.js';
import { DAY, instantsAt, localDay, localToUtc } from '../airports/local-time.js';
import type { Field } from './column-names.js';
import { RowError, type RowFields } from './row-fields.js';

export interface FlightTimes {
  recordedAt: number;
  departsAt: number;
  arrivesAt?: number;
}

const NO_TIME = 'a departure with no time of day was stored as midnight at its airport';
const OVERNIGHT = 'an arrival dated before its departure was moved to the next day';
const REPEATED = 'a local time that occurs twice as the clocks go back was read as the first';

/** With no offset, a flight's times are local to its airports and an observation's is UTC. */
export function readTimes(row: RowFields, moments: MomentReader, from: Airport, to: Airport): FlightTimes {
  const recorded = readMoment(row, moments, 'recordedAt', 'recordedOn');
  const departure = readMoment(row, moments, 'departsAt', 'departsOn');
  const arrival = readMoment(row, moments, 'arrivesAt', 'arrivesOn');
  if (recorded.day === undefined) throw new RowError('recordedAt has no date');
  if (departure.day === undefined) throw new RowError('departsAt has no date');
  const recordedAt = recorded.day + (recorded.time ?? 0) - (recorded.offset ?? 0);

  if (departure.time === undefined) {
    row.warnings.push(NO_TIME);
    return { recordedAt, departsAt: localToUtc(from.timeZone, departure.day) };
  }
  const departsAt = instantOf(row, departure.day + departure.time, departure.offset, from);
  const { day, time, offset, daysLater } = arrival;
  if (time === undefined) return { recordedAt, departsAt };

  const isAfterDeparture = (date: number): boolean =>
    (offset === undefined ? localToUtc(to.timeZone, date + time) : date + time - offset) >= departsAt;
  let date: number;
  if (day === undefined) {
    date = daysLater === undefined ? localDay(to.timeZone, departsAt) - DAY : departure.day + daysLater * DAY;
    while (daysLater === undefined && !isAfterDeparture(date)) date += DAY;
  } else {
    date = day;
    // Westward over the date line, the right date can be two days on.
    while ((date > day || day === departure.day) && !isAfterDeparture(date)) date += DAY;
    if (date !== day) row.warnings.push(OVERNIGHT);
  }
  return { recordedAt, departsAt, arrivesAt: instantOf(row, date + time, offset, to) };
}

/** Either column may hold a date, a time or both. */
function readMoment(row: RowFields, moments: MomentReader, at: Field, on: Field): Moment {
  const read = (field: Field): Moment | undefined =>
    row.read(field, (cell, { utc }) => {
      const moment = moments.read(cell);
      return utc && moment.offset === undefined ? { ...moment, offset: 0 } : moment;
    });
  const clock = read(at);
  if (clock?.day !== undefined && clock.time !== undefined) return clock;
  const date = read(on);
  if (!clock || !date) return clock ?? date ?? {};
  if (clock.time === undefined) return clock;
  return {
    ...clock,
    day: date.day,
    offset: clock.offset ?? (date.time === undefined ? date.offset : undefined),
  };
}

function instantOf(row: RowFields, wall: number, offset: number | undefined, airport: Airport): number {
  if (offset !== undefined) return wall - offset;
  const [first, second] = instantsAt(airport.timeZone, wall);
  if (first === undefined) {
    const written = new Date(wall).toISOString().slice(0, 16);
    throw new RowError(`${written} does not exist at ${airport.code}: the clocks go forward then`);
  }
  if (second !== undefined) row.warnings.push(REPEATED);
  return first;
}
