import type { FlightClass } from '../flight-class.js';

interface Essentials {
  airline: string;
  recordedAt: number;
  departsAt: number;
  airportDeparture: string;
  airportArrival: string;
  totalPrice: number;
  currency: string;
}

interface Details {
  flightNumber: string;
  arrivesAt: number;
  /** Of a round trip, as midnight UTC of that date. The other fields describe the way out. */
  returnsOn: number;
  baseFare: number;
  fees: number;
  flightClass: FlightClass;
  isNonstop: boolean;
  stops: number;
  distance: number;
  distanceUnit: string;
  duration: number;
  layoverDuration: number;
  totalTravelDuration: number;
  baggagePolicy: string[];
  refundable: boolean;
  ticketChangesAllowed: boolean;
  canSelectSeat: boolean;
  boarding: string;
  firstBagFee: number;
  additionalFeePerBag: number;
}

/** The fields of Flight, from any source. Instants are milliseconds since 1970. */
export type ObservationInput = Essentials & { [Name in keyof Details]?: Details[Name] | null };

/** Valid and complete. `departsOn` is the date at the departure airport, as midnight UTC of that date. */
export type Observation = Essentials & Partial<Details> & { departsOn: number };

export const MONEY_FIELDS = ['totalPrice', 'baseFare', 'fees', 'firstBagFee', 'additionalFeePerBag'] as const;

/** Outside these years, a date is a typing mistake. */
export const YEARS = { min: 1990, max: 2100 };

const EARLIEST = Date.UTC(YEARS.min, 0);
const LATEST = Date.UTC(YEARS.max + 1, 0);

export function isPlausibleInstant(instant: number): boolean {
  return instant >= EARLIEST && instant < LATEST;
}

/** The smallest unit of any currency. Such a number prints as exactly its decimal. */
export function toThousandths(amount: number): number {
  return Math.round(amount * 1000) / 1000;
}
