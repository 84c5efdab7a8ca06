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
import { type FlightTimes, readTimes } from './flight-times.js';
import {
  readAirport,
  readDistance,
  readFlightClass,
  readList,
  readNames,
  readRoute,
  readStops,
} from './flight-values.js';
import { RowError, type RowFields } from './row-fields.js';

const NO_FARE =
  /^\s*(sold[ _-]?out|(price )?(unavailable|not available|not found)|no (fares?|flights?|price)( found| available)?)\s*$/i;
const ROUND_TRIP =
  'a fare with a return date was stored under its outbound flight, though it may cover both ways';
const TIME_FIELDS = ['recordedAt', 'recordedOn', 'departsAt', 'departsOn', 'arrivesAt', 'arrivesOn'] as const;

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
    if (!row.read('totalPrice', (cell) => !NO_FARE.test(String(cell)))) return undefined;
    const { numbers } = this;
    const minutes = (field: Field): number | undefined =>
      row.read(field, (cell, units) => {
        const length = readMinutes(cell, numbers, units.minutesPerUnit);
        if (field !== 'layoverDuration' && isOtherUnit(length, times)) {
          throw new ValueError(cell, 'is not minutes. Put the unit in the header, as in "duration (h)"');
        }
        return length;
      });
    const [from, to] = [airportOf(row, 'airportDeparture', 0), airportOf(row, 'airportArrival', 1)];
    const times = readTimes(row, this.moments, from, to);
    const prices = readPrices(row, numbers, from);
    if (row.read('returnsOn', (cell) => /\d\d/.test(String(cell)))) row.warnings.push(ROUND_TRIP);
    const distance = row.read('distance', (cell, units) => {
      const { length, unit = units.distanceUnit } = readDistance(cell, numbers);
      return { length, unit };
    });
    return {
      airline: row.read('airline', readNames) ?? '',
      flightNumber: row.read('flightNumber', (cell) => readNames(cell).replace(/^(\d+)\.0$/, '$1')),
      recordedAt: times.recordedAt,
      departsAt: times.departsAt,
      arrivesAt: times.arrivesAt,
      airportDeparture: from.code,
      airportArrival: to.code,
      totalPrice: prices.totalPrice!,
      currency: prices.currency,
      baseFare: prices.baseFare,
      fees: prices.fees,
      flightClass: row.read('flightClass', readFlightClass),
      isNonstop: row.read('isNonstop', readBoolean),
      stops: row.read('stops', (cell) => readStops(cell, numbers)),
      distance: distance?.length,
      distanceUnit: distance?.unit ?? row.read('distanceUnit', String),
      duration: minutes('duration'),
      layoverDuration: minutes('layoverDuration'),
      totalTravelDuration: minutes('totalTravelDuration'),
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
    for (const field of TIME_FIELDS) row.read(field, (cell) => attempt(() => this.moments.read(cell)));
    for (const field of MONEY_FIELDS) row.read(field, (cell) => attempt(() => readMoney(cell, this.numbers)));
  }
}

function airportOf(row: RowFields, field: Field, end: 0 | 1): Airport {
  const airport = row.read(field, readAirport) ?? row.read('route', readRoute)?.[end];
  if (!airport) throw new RowError(`${field} is empty`);
  return airport;
}

/** Hours or seconds taken for minutes are out by a factor of 60. */
function isOtherUnit(minutes: number, { departsAt, arrivesAt }: FlightTimes): boolean {
  if (arrivesAt === undefined || arrivesAt <= departsAt) return false;
  const ratio = (minutes * MINUTE) / (arrivesAt - departsAt);
  return ratio > 30 || ratio < 1 / 40;
}

function attempt(read: () => unknown): void {
  try {
    read();
  } catch (error) {
    // The row is judged when its turn comes.
    if (!(error instanceof ValueError || error instanceof UnsettledError)) throw error;
  }
}
