// What a row of unknown JSON takes from the wrappers around it. It takes only what it lacks.

import type { NamedValue } from '../../../platform/files/json-names.js';
import { type Part, partsOfField, type RowParts } from './row-parts.js';
import type { Wrapping } from './wrapping.js';

const NEEDED: Part[] = ['seen', 'origin', 'destination', 'day', 'airline'];

export interface Borrowed {
  values: NamedValue[];
  /** Whether the row still lacks a required field. */
  isLacking: boolean;
  /** The key of a return date that the row did not take. */
  unsureReturn?: string;
}

export function borrow(row: NamedValue[], wrapping: Wrapping, rowParts: RowParts): Borrowed {
  const parts = rowParts.of(row);
  const lacks = (part: Part): boolean => !parts.has(part) && !rowParts.stated.has(part);
  const borrowed: Borrowed = { values: [], isLacking: false };
  const given = new Set<Part>();

  if (lacks('currency') && wrapping.currency !== undefined)
    borrowed.values.push(['currency', wrapping.currency]);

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
  for (const [field, value] of wrapping.trip) {
    const offered = partsOfField(field);
    if (!offered.every((part) => lacks(part) && !given.has(part))) continue;
    // Rows that name their own airports may be single legs, priced apart.
    if (field === 'returnsOn' && (standsAlone || !lacks('origin'))) borrowed.unsureReturn = value[0];
    else if (!standsAlone) {
      borrowed.values.push(value);
      for (const part of offered) given.add(part);
    }
  }

  borrowed.isLacking = NEEDED.some((part) => lacks(part) && !given.has(part));
  return borrowed;
}
