import type { FareSearch } from '../api/generated';
import { day } from '../format';

/** One way or round trip. Without `roundTrip`, the API chooses the kind that has fares. */
export type Trip = Pick<FareSearch, 'roundTrip' | 'returnsOn'>;

/** Reads `trip=one-way`, or `trip=round` and perhaps `return=2027-05-13`. Alert mails link to the same. */
export function tripInUrl(trip: string, returnsOn: string): Trip {
  if (trip === 'one-way') return { roundTrip: false };
  if (returnsOn) return { roundTrip: true, returnsOn };
  return trip === 'round' ? { roundTrip: true } : {};
}

export function tripQuery({ roundTrip, returnsOn }: Trip): Record<string, string | undefined> {
  return { trip: roundTrip ? 'round' : 'one-way', return: returnsOn ?? undefined };
}

export function kindOf({ roundTrip }: Trip): string {
  return roundTrip ? 'round-trip' : 'one-way';
}

export function describeTrip({ roundTrip, returnsOn }: Trip): string {
  if (!roundTrip) return 'one way';
  return `round trip, ${returnsOn ? `returning ${day(returnsOn)}` : 'any return date'}`;
}

export function describeSearch(search: FareSearch): string {
  const date = search.departsOn ? day(search.departsOn) : 'any date';
  return `${search.airportDeparture} to ${search.airportArrival}, ${date}, ${describeTrip(search)}`;
}
