import { isObject, type JsonObject, valueAt } from '../../../platform/files/json-values.js';
import { MINUTE, SECOND } from '../../../platform/files/values/time-units.js';
import { FlightClass } from '../../flight-class.js';
import {
  type Fare,
  flightCode,
  numberIn,
  objectsIn,
  type Offer,
  type ResponseLayout,
  type Search,
  type Segment,
} from './offer.js';
import { type Party, partyOf, partyOfSize, shareOf } from './party.js';

const CABINS = new Map<unknown, FlightClass>([
  ['M', FlightClass.ECONOMY],
  ['W', FlightClass.PREMIUM_ECONOMY],
  ['C', FlightClass.BUSINESS],
  ['F', FlightClass.FIRST],
]);

/** Tequila writes times as text, and the older Skypicker API as Unix seconds. */
const DEPARTURE = { local: 'local_departure', utc: 'utc_departure', oldLocal: 'dTime', oldUtc: 'dTimeUTC' };
const ARRIVAL = { local: 'local_arrival', utc: 'utc_arrival', oldLocal: 'aTime', oldUtc: 'aTimeUTC' };
type TimeKeys = typeof DEPARTURE;

const PASSENGERS_IN_LINK = /[?&]passengers=(?<count>\d+)/;
/** `price` is rounded to a whole amount, and the fares in `fare` are not. */
const ROUNDING = 1;

/** Kiwi's search. `route` has the segments of both ways, and `price` is the party's. */
export const kiwi: ResponseLayout = {
  recognises: (object) => valueAt(object, 'route', '0', 'flyFrom') !== undefined,

  read(offer, search): Offer {
    const route = objectsIn(offer.route);
    const outbound = outboundOf(offer, route);
    const inbound = route.filter((segment) => !outbound.includes(segment));
    const isRoundTrip = inbound.length > 0 || (numberIn(valueAt(offer, 'duration', 'return')) ?? 0) > 0;
    // In a multi-city result, each item of `route` is a whole offer.
    const isMultiCity = route.some((segment) => Array.isArray(segment.route));
    const seconds = numberIn(valueAt(offer, 'duration', 'departure'));
    return {
      fare: fareOf(offer, search),
      currency: search.currency ?? currencyOf(offer),
      outbound: outbound.map((segment, index) => toSegment(segment, offer, index, outbound.length)),
      inbound: inbound.map((segment) => toSegment(segment)),
      trip: isMultiCity ? 'multi-city' : isRoundTrip ? 'round trip' : 'one way',
      technicalStops: technicalStopsOf(offer, route, isRoundTrip),
      travelTime: seconds ? Math.round(seconds / 60) : offer.fly_duration,
      kilometres: numberIn(offer.distance),
      problem: outbound.some(isFlight) ? undefined : 'the offer is for a bus or a train',
    };
  },
};

function outboundOf(offer: JsonObject, route: JsonObject[]): JsonObject[] {
  if (route.some((segment) => segment.return !== undefined)) {
    return route.filter((segment) => Number(segment.return) !== 1);
  }
  const last = route.findIndex(({ flyTo }) => flyTo === offer.flyTo);
  return last < 0 ? route : route.slice(0, last + 1);
}

function isFlight({ vehicle_type: vehicle }: JsonObject): boolean {
  return (vehicle ?? 'aircraft') === 'aircraft';
}

/** The offer repeats the times of its two ends, and has them where the segments do not. */
function toSegment(segment: JsonObject, offer: JsonObject = {}, index = 0, count = 1): Segment {
  const first = index === 0 ? offer : {};
  const last = index === count - 1 ? offer : {};
  const minutes = (instantOf(segment, ARRIVAL) - instantOf(segment, DEPARTURE)) / MINUTE;
  return {
    from: segment.flyFrom,
    to: segment.flyTo,
    departsAt: timeOf(segment, DEPARTURE) ?? timeOf(first, DEPARTURE),
    arrivesAt: timeOf(segment, ARRIVAL) ?? timeOf(last, ARRIVAL),
    airline: segment.airline ?? offer.airlines,
    flightNumber: flightCode(segment.airline, segment.flight_no),
    cabin: CABINS.get(segment.fare_category),
    minutes: isFlight(segment) && minutes > 0 ? Math.round(minutes) : undefined,
    fromCity: segment.cityCodeFrom ?? segment.cityFrom,
    toCity: segment.cityCodeTo ?? segment.cityTo,
  };
}

/** Local times are written as though they were UTC. */
function timeOf(object: JsonObject, keys: TimeKeys): string | undefined {
  const local = toDate(object[keys.local] ?? object[keys.oldLocal]);
  if (typeof local === 'string') return local.replace(/(Z|\+00:?00)$/, '');
  return toDate(object[keys.utc] ?? object[keys.oldUtc]);
}

function instantOf(object: JsonObject, keys: TimeKeys): number {
  return Date.parse(toDate(object[keys.utc] ?? object[keys.oldUtc]) ?? '');
}

function toDate(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  return typeof value === 'number' ? (new Date(value * SECOND).toJSON() ?? undefined) : undefined;
}

/** `technical_stops` counts both ways, and includes the stops at which `route` splits a flight in two. */
function technicalStopsOf(offer: JsonObject, route: JsonObject[], isRoundTrip: boolean): number | null {
  const splits = route.filter(
    (segment, index) => segment.following_technical_stop === true || isSameFlight(segment, route[index + 1]),
  );
  const others = (numberIn(offer.technical_stops) ?? 0) - splits.length;
  if (others <= 0) return 0;
  return isRoundTrip ? null : others;
}

function isSameFlight(segment: JsonObject, next?: JsonObject): boolean {
  return (
    segment.flight_no !== undefined &&
    segment.flight_no === next?.flight_no &&
    segment.airline === next.airline
  );
}

function fareOf(offer: JsonObject, search: Search): Fare {
  const price = numberIn(offer.price);
  const party = partyOf(search);
  const adultFare = numberIn(valueAt(offer, 'fare', 'adults'));
  if (price !== undefined && adultFare !== undefined) {
    if (Math.abs(price - adultFare) <= ROUNDING && !party && !partyInLink(offer))
      return { total: price, base: baseOf(offer, price) };
    if (adultFare < price - ROUNDING && (!party || addsUp(offer, party, price))) return { total: adultFare };
  }
  return shareOf(offer.price ?? undefined, baseOf(offer, price), party ?? partyInLink(offer));
}

function addsUp(offer: JsonObject, party: Party, price: number): boolean {
  const kinds = ['adults', 'children', 'infants'] as const;
  const parts = kinds.map((kind) => party[kind] * (numberIn(valueAt(offer, 'fare', kind)) ?? 0));
  const sum = parts.reduce((total, part) => total + part);
  return (
    party.adults > 0 && Math.abs(sum - price) <= ROUNDING * (party.adults + party.children + party.infants)
  );
}

/** Kiwi's own fee can be negative, and the rest is then no part of the price. */
function baseOf(offer: JsonObject, price = 0): number | undefined {
  const base = numberIn(valueAt(offer, 'price_dropdown', 'base_fare'));
  return base && base <= price ? base : undefined;
}

/** The link counts the travellers, but not their ages. */
function partyInLink({ deep_link: link }: JsonObject): Party | undefined {
  const count = typeof link === 'string' ? PASSENGERS_IN_LINK.exec(link)?.groups?.count : undefined;
  return partyOfSize(numberIn(count));
}

/** `conversion` has the price in euros, and in the currency of the search. */
function currencyOf({ conversion, price }: JsonObject): string | undefined {
  if (!isObject(conversion)) return undefined;
  const codes = Object.keys(conversion).filter((code) => conversion[code] === price);
  return codes.length === 1 ? codes[0] : undefined;
}
