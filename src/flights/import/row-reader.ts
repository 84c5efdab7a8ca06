import { anyOf, whole } from '../../platform/files/patterns.js';
import type { DateOrder } from '../../platform/files/values/calendar-days.js';
import { UnsettledError } from '../../platform/files/values/convention.js';
import { readMinutes } from '../../platform/files/values/durations.js';
import { MomentReader } from '../../platform/files/values/moments.js';
import { readMoney } from '../../platform/files/values/money.js';
import { type DecimalMark, NumberReader } from '../../platform/files/values/numbers.js';
import { readBoolean } from '../../platform/files/values/text.js';
import { ValueError } from '../../platform/files/values/value-error.js';
import type { Airport } from '../airports/airports.js';
import { MINUTE } from '../airports/local-time.js';
import { MONEY_FIELDS, type ObservationInput } from '../observations/observation.js';
import type { Field } from './column-names.js';
import { readPrices } from './flight-prices.js';
import { readReturn } from './flight-return.js';
import { type FlightTimes, readTimes } from './flight-times.js';
import {
  type Distance,
  readAirport,
  readDistance,
  readFlightClass,
  readFlightNumber,
  readList,
  readNames,
  readRoute,
  readStops,
} from './flight-values.js';
import { RowError } from './row-error.js';
import type { RowFields } from './row-fields.js';

const SOLD_OUT = /sold[ _-]?out/i;
const UNAVAILABLE = /(price )?(unavailable|not available|not found)/i;
const NONE_FOUND = /no (fares?|flights?|price)( found| available)?/i;
/** What a collector writes in place of a price. */
const NO_FARE = whole(/\s*/, anyOf(SOLD_OUT, UNAVAILABLE, NONE_FOUND), /\s*/);

const TIME_FIELDS = [
  'recordedAt',
  'recordedOn',
  'departsAt',
  'departsOn',
  'arrivesAt',
  'arrivesOn',
  'returnsOn',
] as const;

/** Turns one file's rows into observations, learning how the file writes dates and numbers. */
export class RowReader {
  private readonly moments: MomentReader;
  private readonly numbers: NumberReader;

  constructor(stated: { dateOrder?: DateOrder; decimal?: DecimalMark }) {
    this.moments = new MomentReader(stated.dateOrder);
    this.numbers = new NumberReader(stated.decimal);
  }

  /** Undefined for a row with no fare. */
  read(row: RowFields): ObservationInput | undefined {
    if (!row.read('totalPrice', isFare)) return undefined;
    const from = airportOf(row, 'airportDeparture');
    const to = airportOf(row, 'airportArrival');
    const times = readTimes(row, this.moments, from, to);
    const prices = readPrices(row, this.numbers, from);
    const distance = this.readDistance(row);
    return {
      airline: row.read('airline', readNames) ?? '',
      flightNumber: row.read('flightNumber', readFlightNumber),
      recordedAt: times.recordedAt,
      departsAt: times.departsAt,
      arrivesAt: times.arrivesAt,
      returnsOn: readReturn(row, this.moments, { from, to, departsAt: times.departsAt }),
      airportDeparture: from.code,
      airportArrival: to.code,
      totalPrice: prices.totalPrice!,
      currency: prices.currency,
      baseFare: prices.baseFare,
      fees: prices.fees,
      flightClass: row.read('flightClass', readFlightClass),
      isNonstop: row.read('isNonstop', readBoolean),
      stops: row.read('stops', (cell) => readStops(cell, this.numbers)),
      distance: distance?.length,
      distanceUnit: distance?.unit ?? row.read('distanceUnit', String),
      duration: this.readTravelTime(row, 'duration', times),
      layoverDuration: this.readLayover(row),
      totalTravelDuration: this.readTravelTime(row, 'totalTravelDuration', times),
      baggagePolicy: row.read('baggagePolicy', readList),
      refundable: row.read('refundable', readBoolean),
      ticketChangesAllowed: row.read('ticketChangesAllowed', readBoolean),
      canSelectSeat: row.read('canSelectSeat', readBoolean),
      boarding: row.read('boarding', String),
      firstBagFee: prices.firstBagFee,
      additionalFeePerBag: prices.additionalFeePerBag,
    };
  }

  /** Learns from every date and amount of a row, even those after one that cannot be read yet. */
  study(row: RowFields): void {
    for (const field of TIME_FIELDS) studyField(row, field, (cell) => this.moments.read(cell));
    for (const field of MONEY_FIELDS) studyField(row, field, (cell) => readMoney(cell, this.numbers));
  }

  /** A unit in the cell wins over one in the header. */
  private readDistance(row: RowFields): Distance | undefined {
    return row.read('distance', (cell, units) => {
      const { length, unit } = readDistance(cell, this.numbers);
      return { length, unit: unit ?? units.distanceUnit };
    });
  }

  private readLayover(row: RowFields): number | undefined {
    return row.read('layoverDuration', (cell, units) =>
      readMinutes(cell, this.numbers, units.minutesPerUnit),
    );
  }

  private readTravelTime(row: RowFields, field: Field, times: FlightTimes): number | undefined {
    return row.read(field, (cell, units) => {
      const minutes = readMinutes(cell, this.numbers, units.minutesPerUnit);
      if (isOtherUnit(minutes, times)) {
        throw new ValueError(cell, 'is not minutes. Put the unit in the header, as in "duration (h)"');
      }
      return minutes;
    });
  }
}

function isFare(cell: string | number): boolean {
  return !NO_FARE.test(String(cell));
}

/** From the airport's own column, or else from the route. */
function airportOf(row: RowFields, field: 'airportDeparture' | 'airportArrival'): Airport {
  const airport = row.read(field, readAirport) ?? row.read('route', readRoute)?.[field];
  if (!airport) throw new RowError(`${field} is empty`);
  return airport;
}

/** Hours or seconds taken for minutes are out by a factor of 60. */
function isOtherUnit(minutes: number, { departsAt, arrivesAt }: FlightTimes): boolean {
  if (arrivesAt === undefined || arrivesAt <= departsAt) return false;
  const ratio = (minutes * MINUTE) / (arrivesAt - departsAt);
  return ratio > 30 || ratio < 1 / 40;
}

function studyField(row: RowFields, field: Field, read: (cell: string | number) => unknown): void {
  row.read(field, (cell) => {
    try {
      read(cell);
    } catch (error) {
      // A bad cell is reported later, when its row is read.
      if (!(error instanceof ValueError || error instanceof UnsettledError)) throw error;
    }
  });
}
