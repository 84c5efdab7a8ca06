import { isObject, type JsonObject, valueAt } from '../../../platform/files/json-values.js';
import {
  type Fare,
  flightCode,
  numberIn,
  objectsIn,
  type Offer,
  type ResponseLayout,
  type Search,
  type Segment,
  sumOf,
} from './offer.js';
import { partyOf, shareOf } from './party.js';

/** `PT2H20M` or `P1DT2H`. */
const ISO_DURATION = /^P(?:(?<days>\d+)D)?T?(?:(?<hours>\d+)H)?(?:(?<minutes>\d+)M)?$/;

/** Amadeus Flight Offers Search, version 2. `price` is the party's, and `travelerPricings` has each traveller's. */
export const amadeus: ResponseLayout = {
  recognises: (object) =>
    valueAt(object, 'itineraries', '0', 'segments', '0', 'departure', 'iataCode') !== undefined,

  read(offer, search): Offer {
    const travellers = objectsIn(offer.travelerPricings);
    const adult = travellers.find(({ travelerType = 'ADULT' }) => travelerType === 'ADULT');
    const details = objectsIn(adult?.fareDetailsBySegment);
    const itineraries = objectsIn(offer.itineraries);
    const [outbound = [], inbound = []] = itineraries.map(({ segments }) => objectsIn(segments));
    return {
      fare: fareOf(offer, travellers, adult, search),
      currency: valueAt(adult, 'price', 'currency') ?? valueAt(offer, 'price', 'currency'),
      outbound: outbound.map((segment, index) =>
        toSegment(segment, search, cabinOf(segment, index, details)),
      ),
      inbound: inbound.map((segment) => toSegment(segment, search)),
      trip: itineraries.length > 2 ? 'multi-city' : itineraries.length === 2 ? 'round trip' : 'one way',
      technicalStops: sumOf(outbound.map(stopsOf)) ?? 0,
      travelTime: itineraries[0]?.duration,
    };
  },
};

function fareOf(
  offer: JsonObject,
  travellers: JsonObject[],
  adult: JsonObject | undefined,
  search: Search,
): Fare {
  const total = valueAt(adult, 'price', 'total');
  if (total !== undefined) return { total, base: valueAt(adult, 'price', 'base') };

  const { price } = offer;
  const partyTotal = isObject(price) ? (price.total ?? price.grandTotal) : price;
  if (travellers.length > 0 && !adult)
    return { total: partyTotal, problem: 'the offer has no fare for an adult' };
  const adults = travellers.filter(({ travelerType = 'ADULT' }) => travelerType === 'ADULT').length;
  const party = adult ? { adults, children: travellers.length - adults, infants: 0 } : partyOf(search);
  return shareOf(partyTotal ?? undefined, valueAt(price, 'base'), party);
}

function cabinOf({ id }: JsonObject, index: number, details: JsonObject[]): unknown {
  const byId = details.find(({ segmentId }) => segmentId !== undefined && segmentId === id);
  return (byId ?? details[index])?.cabin;
}

function toSegment(segment: JsonObject, search: Search, cabin?: unknown): Segment {
  const from = valueAt(segment, 'departure', 'iataCode');
  const to = valueAt(segment, 'arrival', 'iataCode');
  return {
    from,
    to,
    departsAt: valueAt(segment, 'departure', 'at'),
    arrivesAt: valueAt(segment, 'arrival', 'at'),
    airline: segment.carrierCode,
    flightNumber: flightCode(segment.carrierCode, segment.number),
    cabin,
    minutes: minutesInAir(segment),
    fromCity: valueAt(search, 'dictionaries', 'locations', String(from), 'cityCode'),
    toCity: valueAt(search, 'dictionaries', 'locations', String(to), 'cityCode'),
  };
}

function stopsOf(segment: JsonObject): number {
  return Math.max(numberIn(segment.numberOfStops) ?? 0, objectsIn(segment.stops).length);
}

/** A segment's duration includes its technical stops. */
function minutesInAir(segment: JsonObject): number | undefined {
  const whole = minutesOf(segment.duration);
  if (whole === undefined || stopsOf(segment) === 0) return whole;
  const onGround = sumOf(objectsIn(segment.stops).map(({ duration }) => minutesOf(duration)));
  return onGround === undefined ? undefined : whole - onGround;
}

function minutesOf(duration: unknown): number | undefined {
  const parts = typeof duration === 'string' ? ISO_DURATION.exec(duration)?.groups : undefined;
  if (!parts) return undefined;
  const { days = 0, hours = 0, minutes = 0 } = parts;
  return (Number(days) * 24 + Number(hours)) * 60 + Number(minutes);
}
