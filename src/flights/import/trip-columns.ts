import { type Cell, columnKey, type Row } from '../../platform/files/row.js';
import { booleanNamed } from '../../platform/files/values/text.js';
import { type Column, type FieldSource, type Layout, valuesOf } from './field-source.js';
import { directionNamed, mentionsReturn, tripNamed } from './trip-words.js';

const TRIP_FIELDS = ['returnsOn', 'stayNights', 'tripType', 'isRoundTrip', 'isOneWay'] as const;

/** Names that may hold the type of trip, or something else altogether. */
const VAGUE_TYPE =
  /^(trip|journey|way|(flight|fare|ticket|search|travel|route|itinerary|price)?(type|kind|mode))$/;
const OF_RETURN_FLIGHT = /^(return|ret|inbound)(flight(no|number)?|airline|carrier|arrival(date|time)?)$/;
/** Such as `trip_return_date` or `Return leg departs`, but not `returned_at` or `return_arrival`. */
const ABOUT_RETURN = /^(?!.*(arr|returned|policy)).*(return|inbound|ruckflug|retour|vuelta|regreso|ritorno)/;
/** The start of `2026-04-27`, `27/04/2026`, `27 Apr 2026` or `Apr 27, 2026`. */
const DATE = /^\s*(\d+[-/.]\d\d?[-/.]\d|\d\d?[ -]?\p{L}{3,9}[ -]?\d{4}|\p{L}{3,9} \d\d?, \d{4})/u;
const OUTBOUND_FARE = /outbound|outward|oneway|^(out|depart(ure)?)(price|fare)|^(price|fare)out/;
const RETURN_FARE = /^((return|inbound)(price|fare)|(price|fare)(return|inbound))$/;
const ROUND_TRIP_FARE = /roundtrip|^rt(price|fare)/;
/** Amadeus writes `oneWay: false` on one-way offers too. */
const NOT_ABOUT_THE_TRIP = 'oneWay';

/**
 * Settles which columns tell round trips from one-way fares, since their names alone can mislead.
 * What `stated` holds came from a flag, and stays.
 */
export function placeTripColumns(layout: Layout, stated: Layout, columns: Column[], sample: Row[]): void {
  const fareName = columnKey(layout.totalPrice?.label ?? '');
  // The fare of the outbound leg is one way, whatever else the row says of the journey.
  const isOneLeg = OUTBOUND_FARE.test(fareName) || isBesideReturnFare(fareName, columns);
  const dates = layout.returnsOn ?? columns.find((column) => holdsReturnDates(column, sample));
  if (dates) layout.returnsOn = dates;
  for (const field of TRIP_FIELDS) {
    const source = layout[field];
    if (!source || stated[field]) continue;
    if (isOneLeg || !fits(field, source, sample)) delete layout[field];
  }
  if (layout.stayNights && !stated.stayNights) layout.stayNights = { ...layout.stayNights, isLoose: true };
  if (layout.tripType && hasLegs(valuesOf(layout.tripType, sample)))
    layout.tripType = legsAsOneWay(layout.tripType);
  if (isOneLeg || layout.tripType || layout.isRoundTrip || layout.isOneWay) return;

  const type = columns.find((column) => holdsTypes(column, sample));
  const returnFlight = columns.find(({ key }) => OF_RETURN_FLIGHT.test(key) || RETURN_FARE.test(key));
  if (type) layout.tripType = tripsOnly(hasLegs(valuesOf(type, sample)) ? legsAsOneWay(type) : type);
  else if (stated.returnsOn) return;
  else if (layout.leg && hasBothLegs(valuesOf(layout.leg, sample)))
    layout.tripType = tripsOnly(legsAsOneWay(layout.leg));
  else if (ROUND_TRIP_FARE.test(fareName)) layout.tripType = roundTripWhereFilled(layout.totalPrice!);
  else if (returnFlight && !layout.returnsOn) layout.tripType = roundTripWhereFilled(returnFlight);
}

/** Whether `return_price` is for the way back or for both ways, a plain `price` beside it is for the way out. */
function isBesideReturnFare(fareName: string, columns: Column[]): boolean {
  if (fareName.includes('total') || ROUND_TRIP_FARE.test(fareName)) return false;
  const fares = columns.map(({ label }) => columnKey(label)).filter((name) => /price|fare/.test(name));
  // Beside the fares of both legs, it is their sum.
  return !fares.some((name) => OUTBOUND_FARE.test(name)) && columns.some(({ key }) => RETURN_FARE.test(key));
}

function holdsReturnDates(column: Column, sample: Row[]): boolean {
  if (column.field || !ABOUT_RETURN.test(column.key)) return false;
  const values = valuesOf(column, sample);
  return values.length === 0 ? column.key.endsWith('date') : values.some((value) => DATE.test(value));
}

function fits(field: (typeof TRIP_FIELDS)[number], source: FieldSource, sample: Row[]): boolean {
  if (source.label === NOT_ABOUT_THE_TRIP) return false;
  if (field === 'stayNights') return true;
  const values = valuesOf(source, sample);
  if (field === 'returnsOn') return !marksLegs(source, values);
  if (values.length === 0 || holdsTrips(values)) return true;
  if (field === 'tripType') return hasLegs(values);
  return values.some((value) => booleanNamed(value) !== undefined);
}

/** A yes or no under `inbound` says which way the row flies. */
function marksLegs({ label }: FieldSource, values: string[]): boolean {
  const isYesOrNo = values.length > 0 && values.every((value) => booleanNamed(value) !== undefined);
  return isYesOrNo && columnKey(label) === 'inbound';
}

function holdsTypes(column: Column, sample: Row[]): boolean {
  if (VAGUE_TYPE.test(column.key)) return holdsTrips(valuesOf(column, sample));
  // There, `return` alone is the way back.
  return (
    column.key === 'direction' &&
    holdsTrips(valuesOf(column, sample).filter((value) => !directionNamed(value)))
  );
}

function holdsTrips(values: string[]): boolean {
  return values.some((value) => tripNamed(value));
}

function hasLegs(values: string[]): boolean {
  return values.some((value) => directionNamed(value) === 'out');
}

/** A file that lists the flights back as rows of their own has a fare for each leg. */
function hasBothLegs(values: string[]): boolean {
  return hasLegs(values) && values.some((value) => directionNamed(value) === 'back');
}

/** Under a vague name, another word is about something else, such as `Saver` beside `Single`. */
function tripsOnly({ label, read }: FieldSource): FieldSource {
  return { label, units: {}, read: (cells): Cell => (tripNamed(read(cells)) ? read(cells) : undefined) };
}

/** Beside `outbound`, `return` is a leg and not a round trip. */
function legsAsOneWay({ label, read }: FieldSource): FieldSource {
  return { label, units: {}, read: (cells): Cell => (directionNamed(read(cells)) ? 'one way' : read(cells)) };
}

function roundTripWhereFilled({ label, read }: FieldSource): FieldSource {
  return {
    label,
    units: {},
    read: (cells): Cell => (mentionsReturn(read(cells)) ? 'round trip' : undefined),
  };
}
