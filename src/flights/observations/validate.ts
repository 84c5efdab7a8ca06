import { FieldProblems } from '../../platform/errors/field-problems.js';
import { isCurrencyCode } from '../../platform/files/values/money.js';
import { findAirport } from '../airports/airports.js';
import { localDay, MINUTE } from '../airports/local-time.js';
import { isPlausibleInstant, MONEY_FIELDS, type ObservationInput, YEARS } from './observation.js';

export const MIN_AMOUNT = 0.001;
export const MAX_AMOUNT = 999_999_999_999;
export const MAX_STOPS = 20;
const MAX_DAYS = 7;
const MAX_MINUTES = MAX_DAYS * 1440;
const MAX_BAGGAGE_ITEMS = 20;
/** Amounts are rounded to MIN_AMOUNT, so less than half of that is no difference. */
const ROUNDING = MIN_AMOUNT / 2;

const TEXT_LIMITS = [
  ['airline', 200],
  ['flightNumber', 50],
  ['distanceUnit', 20],
  ['boarding', 200],
] as const;

const COUNT_LIMITS = [
  ['stops', MAX_STOPS],
  ['distance', 100_000],
  ['duration', MAX_MINUTES],
  ['layoverDuration', MAX_MINUTES],
  ['totalTravelDuration', MAX_MINUTES],
] as const;

/** Throws an AppError that lists every problem. */
export function validate(input: ObservationInput): void {
  const problems = new FieldProblems();
  checkTexts(input, problems);
  checkRoute(input, problems);
  checkTimes(input, problems);
  checkReturn(input, problems);
  checkAmounts(input, problems);
  checkCounts(input, problems);
  problems.throwIfAny();
}

function checkTexts(input: ObservationInput, problems: FieldProblems): void {
  const check = (field: string, text: string | null | undefined, max: number): void => {
    if (!text) return;
    problems.limitText(field, text, max);
    if (/(?!\s)\p{Cc}/u.test(text)) problems.add(field, 'CONTROL_CHARACTER');
  };
  if (!input.airline.trim()) problems.add('airline', 'BLANK');
  for (const [field, max] of TEXT_LIMITS) check(field, input[field], max);
  const items = input.baggagePolicy ?? [];
  if (items.length > MAX_BAGGAGE_ITEMS) problems.add('baggagePolicy', 'TOO_MANY', { max: MAX_BAGGAGE_ITEMS });
  else for (const item of items) check('baggagePolicy', item, 200);
}

export function checkRoute(
  input: Pick<ObservationInput, 'airportDeparture' | 'airportArrival'>,
  problems: FieldProblems,
): void {
  const from = findAirport(input.airportDeparture);
  const to = findAirport(input.airportArrival);
  if (!from) problems.add('airportDeparture', 'UNKNOWN_AIRPORT');
  if (!to) problems.add('airportArrival', 'UNKNOWN_AIRPORT');
  else if (to === from) problems.add('airportArrival', 'SAME_AIRPORT');
}

function checkTimes({ recordedAt, departsAt, arrivesAt }: ObservationInput, problems: FieldProblems): void {
  if (!isPlausibleInstant(recordedAt)) problems.add('recordedAt', 'YEAR_OUT_OF_RANGE', YEARS);
  if (!isPlausibleInstant(departsAt)) problems.add('departsAt', 'YEAR_OUT_OF_RANGE', YEARS);
  if (arrivesAt != null && !(arrivesAt > departsAt && arrivesAt <= departsAt + MAX_MINUTES * MINUTE)) {
    problems.add('arrivesAt', 'NOT_AFTER_DEPARTURE', { days: MAX_DAYS });
  }
}

function checkReturn(
  { returnsOn, departsAt, airportDeparture }: ObservationInput,
  problems: FieldProblems,
): void {
  if (returnsOn == null) return;
  if (!isPlausibleInstant(returnsOn)) {
    problems.add('returnsOn', 'YEAR_OUT_OF_RANGE', YEARS);
    return;
  }
  const from = findAirport(airportDeparture);
  if (from && isPlausibleInstant(departsAt) && returnsOn < localDay(from.timeZone, departsAt)) {
    problems.add('returnsOn', 'BEFORE_DEPARTURE');
  }
}

export function checkCurrency(currency: string, problems: FieldProblems): void {
  if (!isCurrencyCode(currency.toUpperCase())) problems.add('currency', 'UNKNOWN_CURRENCY');
}

function checkAmounts(input: ObservationInput, problems: FieldProblems): void {
  checkCurrency(input.currency, problems);
  // The comparisons are negated so that NaN fails them.
  if (!(input.totalPrice >= MIN_AMOUNT)) {
    problems.add('totalPrice', 'NOT_POSITIVE');
    return;
  }
  for (const field of MONEY_FIELDS) {
    const amount = input[field];
    if (amount == null) continue;
    const isPartOfTotal = field === 'baseFare' || field === 'fees';
    if (!(amount >= 0 && amount <= MAX_AMOUNT)) {
      problems.add(field, 'OUT_OF_RANGE', { min: 0, max: MAX_AMOUNT });
    } else if (isPartOfTotal && amount - input.totalPrice > ROUNDING) {
      problems.add(field, 'OVER_TOTAL_PRICE');
    }
  }
}

function checkCounts(input: ObservationInput, problems: FieldProblems): void {
  for (const [field, max] of COUNT_LIMITS) {
    const count = input[field];
    if (count == null) continue;
    if (Number.isInteger(count)) problems.requireRange(field, count, 0, max);
    else problems.add(field, 'NOT_WHOLE');
  }
  if (input.isNonstop != null && input.stops != null && input.isNonstop !== (input.stops === 0)) {
    problems.add('isNonstop', 'CONTRADICTS_STOPS');
  }
}
