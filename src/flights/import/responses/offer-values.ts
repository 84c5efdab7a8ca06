import type { NamedValue } from '../../../platform/files/json-names.js';
import { findAirport } from '../../airports/airports.js';
import type { Field } from '../column-names.js';
import { type Offer, type Segment, sumOf } from './offer.js';

const MAX_FLIGHT_NUMBER = 50;
const MULTI_CITY = 'the fare is for a multi-city trip, which cannot be stored';
const OPEN_JAW = 'the fare is for an open-jaw or multi-city trip: its second leg is not the way back';

/** An offer as a row whose columns are named as the fields. */
export function offerValues(offer: Offer): NamedValue[] {
  const { outbound, technicalStops } = offer;
  const first = outbound[0];
  const last = outbound.at(-1);
  const flightNumber = joined(outbound.map((segment) => segment.flightNumber));
  const values: Partial<Record<Field, unknown>> = {
    airline: joined(outbound.flatMap((segment) => segment.airline)) ?? null,
    flightNumber: flightNumber && flightNumber.length <= MAX_FLIGHT_NUMBER ? flightNumber : undefined,
    airportDeparture: first?.from ?? null,
    airportArrival: last?.to ?? null,
    departsAt: first?.departsAt ?? null,
    arrivesAt: last?.arrivesAt,
    returnsOn: offer.returnsOn ?? offer.inbound[0]?.departsAt,
    isRoundTrip: offer.trip === 'round trip' || undefined,
    totalPrice: offer.fare.total ?? null,
    baseFare: offer.fare.base,
    currency: offer.currency,
    flightClass: longest(outbound)?.cabin,
    stops: technicalStops === null ? undefined : outbound.length - 1 + technicalStops,
    isNonstop: technicalStops === null && outbound.length > 1 ? false : undefined,
    duration: sumOf(outbound.map((segment) => segment.minutes)),
    layoverDuration: offer.layoverMinutes,
    totalTravelDuration: offer.travelTime,
    distance: offer.kilometres,
    distanceUnit: offer.kilometres === undefined ? undefined : 'km',
  };
  return Object.entries(values).filter(([, value]) => value !== undefined);
}

/** Why the trip is neither one way nor there and back. */
export function tripProblem({ trip, outbound, inbound, problem }: Offer): string | undefined {
  if (trip === 'multi-city') return MULTI_CITY;
  if (problem) return problem;
  if (inbound.length === 0) return undefined;
  const turnsAround = meets(outbound.at(-1)!, inbound[0]!);
  const comesHome = meets(inbound.at(-1)!, outbound[0]!);
  return turnsAround && comesHome ? undefined : OPEN_JAW;
}

/** Whether one flight lands in the city that the other leaves. A search between cities mixes their airports. */
function meets(landing: Segment, leaving: Segment): boolean {
  if (landing.to === leaving.from) return true;
  if (landing.toCity && leaving.fromCity) return landing.toCity === leaving.fromCity;
  const one = findAirport(String(landing.to));
  const other = findAirport(String(leaving.from));
  return !!one?.city && one.city === other?.city && one.timeZone === other.timeZone;
}

function joined(names: unknown[]): string | undefined {
  const texts = names.filter((name) => typeof name === 'string');
  return texts.length > 0 ? [...new Set(texts)].join(' / ') : undefined;
}

/** The first, where their lengths are not known. */
function longest(segments: Segment[]): Segment | undefined {
  return segments.toSorted((a, b) => (b.minutes ?? 0) - (a.minutes ?? 0))[0];
}
