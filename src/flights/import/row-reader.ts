import { anyOf, whole } from '../../platform/files/patterns.js';
import type { DateOrder } from '../../platform/files/values/calendar-days.js';
import { UnsettledError } from '../../platform/files/values/convention.js';
import { MomentReader } from '../../platform/files/values/moments.js';
import { readMoney } from '../../platform/files/values/money.js';
import { type DecimalMark, NumberReader } from '../../platform/files/values/numbers.js';
import { readBoolean } from '../../platform/files/values/text.js';
import type { Airport } from '../airports/airports.js';
import { localDay } from '../airports/local-time.js';
import { isPlausibleInstant, MONEY_FIELDS, type ObservationInput } from '../observations/observation.js';
import { readPrices } from './flight-prices.js';
import { readReturn } from './flight-return.js';
import { type FlightTimes, readTimes } from './flight-times.js';
import {
  type Distance,
  readDistance,
  readFlightClass,
  readFlightNumber,
  readList,
  readNames,
  readStops,
} from './flight-values.js';
import { RouteReader } from './route-reader.js';
import { RowError } from './row-error.js';
import type { RowFields } from './row-fields.js';
import { TravelTimeReader } from './travel-times.js';

const SOLD_OUT = /sold[ _-]?out/i;
const UNAVAILABLE = /(price )?(unavailable|not available|not found)/i;
const NONE_FOUND = /no (fares?|flights?|price)( found| available)?/i;
/** What a collector writes in place of a price. */
const NO_FARE = whole(/\s*/, anyOf(SOLD_OUT, UNAVAILABLE, NONE_FOUND), /\s*/);

const AFTER_DEPARTURE =
  'the fare was seen after the date of its departure, which may mean that one of the dates is wrong';
const TIME_FIELDS = [
  'recordedAt',
  'recordedOn',
  'departsAt',
  'departsOn',
  'arrivesAt',
  'arrivesOn',
  'returnsOn',
] as const;

/** What flags say of a file's values. */
export interface Conventions {
  dateOrder?: DateOrder;
  decimal?: DecimalMark;
  airports?: Map<string, Airport>;
}

/** Turns one file's rows into observations, learning how the file writes dates and numbers. */
export class RowReader {
  private readonly moments: MomentReader;
  private readonly numbers: NumberReader;
  private readonly routes: RouteReader;
  private readonly travelTimes: TravelTimeReader;

  constructor(stated: Conventions) {
    this.moments = new MomentReader(stated.dateOrder);
    this.numbers = new NumberReader(stated.decimal);
    this.routes = new RouteReader(stated.airports);
    this.travelTimes = new TravelTimeReader(this.numbers);
  }

  /** What was assumed about the file as a whole. */
  get warnings(): string[] {
    return this.routes.warnings;
  }

  /** Undefined for a row with no fare. */
  read(row: RowFields): ObservationInput | undefined {
    if (!row.read('totalPrice', isFare)) return undefined;
    const { from, to, hasVia } = this.routes.read(row);
    const times = readTimes(row, this.moments, from, to);
    const prices = readPrices(row, this.numbers, from);
    const distance = this.readDistance(row);
    const isNonstop = row.readOptional('isNonstop', readBoolean);
    const stops = row.readOptional('stops', (cell) => readStops(cell, this.numbers));
    const mayConnect = connects(stops, isNonstop) ?? (hasVia || row.hasLost('stops'));
    const travel = this.travelTimes.read(row, times, mayConnect);
    if (isSeenAfterDeparture(times, from)) row.warnings.push(AFTER_DEPARTURE);
    return {
      airline: row.read('airline', readNames) ?? '',
      flightNumber: row.readOptional('flightNumber', readFlightNumber),
      recordedAt: times.recordedAt,
      departsAt: times.departsAt,
      arrivesAt: travel.arrivesAt,
      returnsOn: readReturn(row, this.moments, { from, to, departsAt: times.departsAt }),
      airportDeparture: from.code,
      airportArrival: to.code,
      totalPrice: prices.totalPrice!,
      currency: prices.currency,
      baseFare: prices.baseFare,
      fees: prices.fees,
      flightClass: row.readOptional('flightClass', readFlightClass),
      isNonstop,
      stops,
      distance: distance?.length,
      distanceUnit: distance?.unit ?? row.readOptional('distanceUnit', String),
      duration: travel.duration,
      layoverDuration: travel.layoverDuration,
      totalTravelDuration: travel.totalTravelDuration,
      baggagePolicy: row.readOptional('baggagePolicy', readList),
      refundable: row.readOptional('refundable', readBoolean),
      ticketChangesAllowed: row.readOptional('ticketChangesAllowed', readBoolean),
      canSelectSeat: row.readOptional('canSelectSeat', readBoolean),
      boarding: row.readOptional('boarding', String),
      firstBagFee: prices.firstBagFee,
      additionalFeePerBag: prices.additionalFeePerBag,
    };
  }

  /** Learns from every date and amount of a row, even those after one that cannot be read yet. */
  study(row: RowFields): void {
    for (const field of TIME_FIELDS) attempt(() => row.read(field, (cell) => this.moments.read(cell)));
    for (const field of MONEY_FIELDS) attempt(() => row.read(field, (cell) => readMoney(cell, this.numbers)));
    if (this.travelTimes.isInDoubt) attempt(() => this.read(row));
  }

  /** A unit in the cell wins over one in the header. */
  private readDistance(row: RowFields): Distance | undefined {
    return row.readOptional('distance', (cell, units) => {
      const { length, unit } = readDistance(cell, this.numbers);
      return { length, unit: unit ?? units.distanceUnit };
    });
  }
}

function isFare(cell: string | number): boolean {
  return !NO_FARE.test(String(cell));
}

function connects(stops: number | undefined, isNonstop: boolean | undefined): boolean | undefined {
  if (stops !== undefined) return stops !== 0;
  return isNonstop === undefined ? undefined : !isNonstop;
}

function isSeenAfterDeparture({ recordedAt, departsAt }: FlightTimes, { timeZone }: Airport): boolean {
  const isLater = recordedAt > departsAt && isPlausibleInstant(recordedAt) && isPlausibleInstant(departsAt);
  return isLater && localDay(timeZone, recordedAt) > localDay(timeZone, departsAt);
}

function attempt(read: () => unknown): void {
  try {
    read();
  } catch (error) {
    // A bad cell is reported later, when its row is read.
    if (!(error instanceof RowError || error instanceof UnsettledError)) throw error;
  }
}
