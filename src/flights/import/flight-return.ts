import type { Cell } from '../../platform/files/row.js';
import type { MomentReader } from '../../platform/files/values/moments.js';
import { booleanNamed, isMissing } from '../../platform/files/values/text.js';
import { ValueError } from '../../platform/files/values/value-error.js';
import type { Airport } from '../airports/airports.js';
import { DAY, localDay } from '../airports/local-time.js';
import { readLocalDate } from './flight-times.js';
import { flag, RowError } from './row-error.js';
import type { RowFields } from './row-fields.js';
import { type Trip, tripNamed } from './trip-words.js';

const MARKED_ONE_WAY =
  'a fare that is marked one way was stored as one way, though its row has a return date';
const ALL_ONE_WAY = 'If every fare in the file is one way, pass --set returnsOn= instead.';
const EMPTY_JSON = /^(\{\}|\[\])$/;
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
    if (nights === undefined)
      throw new RowError('the round trip has no return date', { help: dateHelp(row) });
  }

  const departsOn = localDay(outbound.from.timeZone, outbound.departsAt);
  if (nights !== undefined) return departsOn + nights * DAY;
  return row.read(
    'returnsOn',
    (cell, units) => readLocalDate(cell, units, moments, departsOn, outbound.to),
    () => (trip ? dateHelp(row) : [...dateHelp(row), ALL_ONE_WAY]),
  );
}

/** As opposed to `one-way` or `no`. */
function mentionsReturn(cell: Cell): boolean {
  if (isMissing(cell)) return false;
  const text = String(cell);
  if (/[1-9]\d/.test(text)) return true;
  return !(tripNamed(text) === 'one way' || booleanNamed(text) === false || EMPTY_JSON.test(text));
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
