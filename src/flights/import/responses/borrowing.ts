// What a row of unknown JSON takes from the wrappers around it. It takes only what it lacks.

import type { NamedValue } from '../../../platform/files/json-names.js';
import { currenciesOf } from '../../../platform/files/values/money.js';
import { CURRENCY_SIGNS } from '../required-fields.js';
import { nameOf, type Part, partsOfField, type RowParts } from './row-parts.js';
import type { Wrapping } from './wrapping.js';

const NEEDED: Part[] = ['seen', 'origin', 'destination', 'day', 'airline'];

export interface Borrowed {
  values: NamedValue[];
  /** Whether the row still lacks a required field. */
  isLacking: boolean;
  /** The key of a return date that the row did not take. */
  unsureReturn?: string;
  /** Whether the search is for a round trip with no return date, and the row was not marked as one. */
  isUnsureTrip?: boolean;
}

export function borrow(row: NamedValue[], wrapping: Wrapping, rowParts: RowParts): Borrowed {
  const parts = rowParts.of(row);
  const lacks = (part: Part): boolean => !parts.has(part) && !rowParts.stated.has(part);
  const borrowed: Borrowed = { values: [], isLacking: false };
  const given = new Set<Part>();

  const { currency } = wrapping;
  if (lacks('currency') && currency !== undefined && fitsPrices(currency, rowParts.pricesIn(row)))
    borrowed.values.push(['currency', currency]);

  // Where the wrapper has a departure date, a row's lone `date` may be a day of checking, or another day of flying.
  const hasLoneDate = parts.has('bare date') && lacks('day') && lacks('seen');
  const isDateOpen = hasLoneDate && wrapping.trip.has('departsOn');
  // Otherwise a bare `date` is the departure's, unless the row has another.
  if (parts.has('bare date')) given.add(lacks('day') ? 'day' : 'seen');
  // A date under a name that is not known may be the row's own time.
  const mayHaveTime = given.has('seen') || isDateOpen || parts.has('unknown date');
  if (lacks('seen') && !mayHaveTime && wrapping.seen.length > 0) {
    borrowed.values.push(...wrapping.seen);
    given.add('seen');
  }

  const standsAlone = rowParts.standsAlone(parts);
  // Rows that name their own airports may be single legs, priced apart.
  const mayBeLeg = standsAlone || !lacks('origin');
  for (const [field, value] of wrapping.trip) {
    const offered = partsOfField(field);
    if (!offered.every((part) => lacks(part) && !given.has(part))) continue;
    if (field === 'returnsOn' && mayBeLeg) borrowed.unsureReturn = value[0];
    else if (!standsAlone) {
      borrowed.values.push(value);
      for (const part of offered) given.add(part);
    }
  }

  if (wrapping.isRoundTrip && lacks('return') && lacks('trip type') && !wrapping.trip.has('returnsOn')) {
    if (mayBeLeg) borrowed.isUnsureTrip = true;
    else borrowed.values.push(['isRoundTrip', true]);
  }

  borrowed.isLacking = NEEDED.some((part) => lacks(part) && !given.has(part));
  return borrowed;
}

/** A price can name its own currency, as `£66` or `price_eur` does. The wrapper's may still settle a `$`. */
function fitsPrices(currency: unknown, prices: NamedValue[]): boolean {
  return prices.every(([name, value]) => {
    const signs = typeof value === 'string' ? (value.match(CURRENCY_SIGNS) ?? []) : [];
    const own = nameOf(name).units.currencies ?? signs.map(currenciesOf).find(Boolean);
    return !own || (own.length > 1 && currenciesOf(String(currency))?.some((code) => own.includes(code)));
  });
}
