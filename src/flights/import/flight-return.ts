import type { MomentReader } from '../../platform/files/values/moments.js';
import { booleanNamed } from '../../platform/files/values/text.js';
import { ValueError } from '../../platform/files/values/value-error.js';
import type { Airport } from '../airports/airports.js';
import { DAY, localDay } from '../airports/local-time.js';
import { readLocalDate } from './flight-times.js';
import { flag, RowError } from './row-error.js';
import type { RowFields } from './row-fields.js';
import { directionNamed, mentionsReturn, type Trip, tripNamed } from './trip-words.js';

const MARKED_ONE_WAY =
  'a fare that is marked one way was stored as one way, though its row has a return date';
const ALL_ONE_WAY = 'If every fare in the file is one way, pass --set returnsOn= instead.';
const BY_NIGHTS =
  'a number of nights was taken to mean a round trip (with --set stayNights= the fare is one way)';
const LEGS_ONLY = 'If the rows are flights back, each with its own fare, pass --set tripType= instead.';
const NIGHTS = /^(?<count>\d{1,3})(\.0)?( ?(nights?|days?))?$/i;

interface Outbound {
  from: Airport;
  to: Airport;
  departsAt: number;
}

/** The date of the flight back, or undefined for a one-way fare. A round trip with no date is rejected. */
export function readReturn(row: RowFields, moments: MomentReader, outbound: Outbound): number | undefined {
  const hasReturn = mentionsReturn(row.cell('returnsOn'));
  const trip = readTrip(row, hasReturn);
  if (trip === 'multi-city') throw new RowError('the fare is for a multi-city trip, which cannot be stored');
  if (trip === 'one way') {
    // Trackers repeat a search's return date beside the fare of each leg.
    if (hasReturn) row.warnings.push(MARKED_ONE_WAY);
    return undefined;
  }
  const nights = hasReturn
    ? undefined
    : row.read('stayNights', readNights, () => ['With --set stayNights= the column is not read.']);
  if (!hasReturn && !nights) {
    if (!trip) return undefined;
    if (nights === undefined) throw noReturnDate(row);
  }
  if (nights && !trip && row.isLoose('stayNights')) row.warnings.push(BY_NIGHTS);

  const departsOn = localDay(outbound.from.timeZone, outbound.departsAt);
  if (nights !== undefined) return departsOn + nights * DAY;
  return row.read(
    'returnsOn',
    (cell, units) => readLocalDate(cell, units, moments, departsOn, outbound.to),
    () => (trip ? dateHelp(row) : [...dateHelp(row), ALL_ONE_WAY]),
  );
}

/** Beside a return date, a word that is not known does no harm. Without one, it may mean a round trip. */
function readTrip(row: RowFields, hasReturn: boolean): Trip | undefined {
  return (
    readTripField(row, 'tripType', hasReturn) ??
    readTripField(row, 'isRoundTrip', hasReturn) ??
    readTripField(row, 'isOneWay', hasReturn)
  );
}

function readTripField(
  row: RowFields,
  field: 'tripType' | 'isRoundTrip' | 'isOneWay',
  hasReturn: boolean,
): Trip | undefined {
  if (!row.has(field)) return undefined;
  const parse = (cell: string | number): Trip | undefined => {
    const answer = field === 'tripType' ? undefined : booleanNamed(cell);
    if (answer !== undefined) return answer === (field === 'isRoundTrip') ? 'round trip' : 'one way';
    const trip = tripNamed(cell);
    if (trip || hasReturn) return trip;
    throw new ValueError(cell, 'says neither one way nor round trip');
  };
  return row.read(field, parse, () => [`With --set ${field}= a row that has no return date is one way.`]);
}

function readNights(cell: string | number): number {
  const count = NIGHTS.exec(String(cell).trim())?.groups?.count;
  if (count === undefined) throw new ValueError(cell, 'is not a number of nights');
  return Number(count);
}

function noReturnDate(row: RowFields): RowError {
  const mayBeLeg = directionNamed(row.cell('tripType')) === 'back';
  const help = mayBeLeg ? [...dateHelp(row), LEGS_ONLY] : dateHelp(row);
  return new RowError('the round trip has no return date', { help });
}

function dateHelp(row: RowFields): string[] {
  const column = row.columnOf('returnsOn');
  if (column === undefined) {
    return [
      'Name the column of return dates with --map returnsOn=COLUMN, or give one with --set returnsOn=DATE.',
    ];
  }
  // Without the filter, the date would replace those of the other rows.
  const filter = flag('--where', column, row.cell('returnsOn'));
  return [`Import such rows on their own, with ${filter} --set returnsOn=DATE.`];
}
