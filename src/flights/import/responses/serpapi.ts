import { isObject, type JsonObject, valueAt } from '../../../platform/files/json-values.js';
import { FlightClass } from '../../flight-class.js';
import {
  numberIn,
  objectsIn,
  type Offer,
  type ResponseLayout,
  type Search,
  type Segment,
  sumOf,
} from './offer.js';
import { type Party, partyOf, shareOf } from './party.js';

/** By the search's `type`, from 1. */
const TRIPS = ['round trip', 'one way', 'multi-city'] as const;
/** By the search's `travel_class`, from 1. */
const CABINS = [FlightClass.ECONOMY, FlightClass.PREMIUM_ECONOMY, FlightClass.BUSINESS, FlightClass.FIRST];
const ONE_ADULT: Party = { adults: 1, children: 0, infants: 0 };

const WAY_BACK =
  'the offer is the way back of a round trip, and does not give the way out ' +
  '(import the response to the search without departure_token)';

/** SerpApi's Google Flights. An offer has the way out only, and the price of the whole trip for the whole party. */
export const serpApi: ResponseLayout = {
  // A tracker's own row, which names its airline, can carry the `flights` of the offer that it came from.
  recognises: (object) =>
    isObject(valueAt(object, 'flights', '0', 'departure_airport')) &&
    valueAt(object, 'flights', '0', 'price') === undefined &&
    object.airline === undefined,

  read(offer, search): Offer {
    // A response lists only the parameters that were sent. The others had their defaults.
    const hasDefaults = search.search_parameters !== undefined;
    const party = partyOf(search) ?? (hasDefaults ? ONE_ADULT : undefined);
    const trip = tripOf(offer, search);
    const outbound = objectsIn(offer.flights).map((flight) => toSegment(flight, search));
    const layovers = objectsIn(offer.layovers);
    return {
      fare: shareOf(offer.price ?? undefined, undefined, party),
      currency: search.currency ?? (hasDefaults ? 'USD' : undefined),
      outbound,
      inbound: [],
      trip,
      returnsOn: trip === 'round trip' ? search.return_date : undefined,
      technicalStops: Math.max(0, layovers.length - (outbound.length - 1)),
      travelTime: offer.total_duration,
      layoverMinutes: sumOf(layovers.map(({ duration }) => numberIn(duration))),
      problem: trip === 'round trip' && isWayBack(search, outbound[0]) ? WAY_BACK : undefined,
    };
  },
};

function tripOf(offer: JsonObject, search: Search): Offer['trip'] {
  const named = TRIPS.find((trip) => trip === String(offer.type).toLowerCase());
  const searched = TRIPS[(numberIn(valueAt(search, 'search_parameters', 'type')) ?? 0) - 1];
  return named ?? searched ?? (search.return_date ? 'round trip' : 'one way');
}

/** Choosing a way out, by its `departure_token`, gives the flights back. */
function isWayBack(search: Search, first?: Segment): boolean {
  if (valueAt(search, 'search_parameters', 'departure_token') !== undefined) return true;
  return search.arrival_id !== undefined && search.arrival_id === first?.from;
}

function toSegment(flight: JsonObject, search: Search): Segment {
  return {
    from: valueAt(flight, 'departure_airport', 'id'),
    to: valueAt(flight, 'arrival_airport', 'id'),
    departsAt: timeAt(flight.departure_airport),
    arrivesAt: timeAt(flight.arrival_airport),
    airline: flight.airline,
    flightNumber: flight.flight_number,
    cabin: cabinOf(flight, search),
    minutes: numberIn(flight.duration),
  };
}

/** Services that copy this format give the date apart from the time. */
function timeAt(airport: unknown): unknown {
  const date = valueAt(airport, 'date');
  const time = valueAt(airport, 'time');
  return typeof date === 'string' && typeof time === 'string' ? `${date} ${time}` : time;
}

/** A flight's class is in the language of the search. */
function cabinOf(flight: JsonObject, search: Search): unknown {
  const language = valueAt(search, 'search_parameters', 'hl');
  if (typeof language !== 'string' || language.startsWith('en')) return flight.travel_class;
  const searched = numberIn(valueAt(search, 'search_parameters', 'travel_class')) ?? 1;
  return CABINS[searched - 1];
}
