import { hash } from 'node:crypto';
import { DAY, HOUR, MINUTE, SECOND } from '../../platform/files/values/time-units.js';
import type { Observation } from './observation.js';

const NULL = '\\N';
const DATES_REMEMBERED = 5000;

type Encoder = (observation: Observation) => string | number | boolean | undefined;

/**
 * A row's fingerprint is a digest of these values as written here. Changing their order or spelling
 * would make observations that are already stored look new.
 */
const ENCODERS: Record<string, Encoder> = {
  airport_departure: (it) => it.airportDeparture,
  airport_arrival: (it) => it.airportArrival,
  departs_on: (it) => date(it.departsOn),
  departs_at: (it) => timestamp(it.departsAt),
  recorded_at: (it) => timestamp(it.recordedAt),
  arrives_at: (it) => it.arrivesAt && timestamp(it.arrivesAt),
  airline: (it) => text(it.airline),
  flight_number: (it) => text(it.flightNumber),
  flight_class: (it) => it.flightClass,
  currency: (it) => it.currency,
  total_price: (it) => it.totalPrice,
  base_fare: (it) => it.baseFare,
  fees: (it) => it.fees,
  is_nonstop: (it) => it.isNonstop,
  stops: (it) => it.stops,
  distance: (it) => it.distance,
  distance_unit: (it) => text(it.distanceUnit),
  duration: (it) => it.duration,
  layover_duration: (it) => it.layoverDuration,
  total_travel_duration: (it) => it.totalTravelDuration,
  baggage_policy: (it) => it.baggagePolicy && text(`{${it.baggagePolicy.map(arrayItem).join()}}`),
  refundable: (it) => it.refundable,
  ticket_changes_allowed: (it) => it.ticketChangesAllowed,
  can_select_seat: (it) => it.canSelectSeat,
  boarding: (it) => text(it.boarding),
  first_bag_fee: (it) => it.firstBagFee,
  additional_fee_per_bag: (it) => it.additionalFeePerBag,
};
const encoders = Object.values(ENCODERS);

export const COPY_COLUMNS = [...Object.keys(ENCODERS), 'returns_on', 'fingerprint'].join(', ');

/** One line of COPY's text format. */
export function copyLine(observation: Observation): string {
  const values = encoders.map((encode) => encode(observation) ?? NULL).join('\t');
  // A one-way fare's digest leaves the return date out, as do those that release 0.1.0 stored.
  if (observation.returnsOn === undefined) return `${values}\t${NULL}\t${fingerprint(values)}\n`;
  const withReturn = `${values}\t${date(observation.returnsOn)}`;
  return `${withReturn}\t${fingerprint(withReturn)}\n`;
}

/** The first 64 bits of the SHA-256, signed, as PostgreSQL's bigint is. */
function fingerprint(values: string): bigint {
  const hex = hash('sha256', values).slice(0, 16);
  return BigInt.asIntN(64, BigInt(`0x${hex}`));
}

// No tab or line break is left in an observation, which leaves the backslash.
function text(value: string | undefined): string | undefined {
  return value?.replaceAll('\\', '\\\\');
}

function arrayItem(item: string): string {
  return `"${item.replace(/["\\]/g, '\\$&')}"`;
}

// toISOString on every value would be the largest cost of a row.
const dates = new Map<number, string>();

function date(midnight: number): string {
  let written = dates.get(midnight);
  if (!written) {
    if (dates.size >= DATES_REMEMBERED) dates.clear();
    written = new Date(midnight).toISOString().slice(0, 10);
    dates.set(midnight, written);
  }
  return written;
}

function timestamp(instant: number): string {
  const time = instant % DAY;
  const hours = Math.floor(time / HOUR);
  const minutes = Math.floor(time / MINUTE) % 60;
  const seconds = (time % MINUTE) / SECOND;
  return `${date(instant - time)} ${hours}:${minutes}:${seconds}+00`;
}
