import { findAirport } from '../airports/airports.js';
import { localDay, MINUTE } from '../airports/local-time.js';
import { type Observation, type ObservationInput, toThousandths } from './observation.js';

type Durations = Pick<Observation, 'duration' | 'layoverDuration' | 'totalTravelDuration'>;

/** Tidies a valid input and fills in what follows from its other fields. What was given stays. */
export function derive(input: ObservationInput): Observation {
  const from = findAirport(input.airportDeparture)!;
  const totalPrice = exact(input.totalPrice)!;
  const baseFare = exact(input.baseFare);
  const fees = exact(input.fees);
  const stops = input.stops ?? (input.isNonstop ? 0 : undefined);
  const isNonstop = input.isNonstop ?? (stops === undefined ? undefined : stops === 0);
  const { duration, layoverDuration, totalTravelDuration } = durations(input, isNonstop);
  return {
    airline: tidy(input.airline),
    flightNumber: tidy(input.flightNumber) || undefined,
    recordedAt: input.recordedAt,
    departsAt: input.departsAt,
    departsOn: localDay(from.timeZone, input.departsAt),
    arrivesAt: input.arrivesAt ?? undefined,
    returnsOn: input.returnsOn ?? undefined,
    airportDeparture: from.code,
    airportArrival: findAirport(input.airportArrival)!.code,
    totalPrice,
    currency: input.currency.toUpperCase(),
    baseFare: baseFare ?? exact(remainder(totalPrice, fees)),
    fees: fees ?? exact(remainder(totalPrice, baseFare)),
    flightClass: input.flightClass ?? undefined,
    isNonstop,
    stops,
    distance: input.distance ?? undefined,
    distanceUnit: tidy(input.distanceUnit) || undefined,
    duration,
    layoverDuration,
    totalTravelDuration,
    baggagePolicy: input.baggagePolicy?.map(tidy),
    refundable: input.refundable ?? undefined,
    ticketChangesAllowed: input.ticketChangesAllowed ?? undefined,
    canSelectSeat: input.canSelectSeat ?? undefined,
    boarding: tidy(input.boarding) || undefined,
    firstBagFee: exact(input.firstBagFee),
    additionalFeePerBag: exact(input.additionalFeePerBag),
  };
}

/** One spelling for texts that look the same, or the same observation would be stored twice. */
function tidy(text: string | null | undefined): string {
  return text ? text.normalize().replace(/\s+/g, ' ').trim() : '';
}

function exact(amount: number | null | undefined): number | undefined {
  return amount == null ? undefined : toThousandths(amount);
}

/** Undefined unless both are known, and the part fits into the whole. */
function remainder(whole: number | undefined, part: number | undefined): number | undefined {
  return whole === undefined || part === undefined || part > whole ? undefined : whole - part;
}

/** Time in the air and time on the ground add up to the total. */
function durations(input: ObservationInput, isNonstop: boolean | undefined): Durations {
  const flying = input.duration ?? undefined;
  const waiting = input.layoverDuration ?? (isNonstop ? 0 : undefined);
  const elapsed =
    input.arrivesAt == null ? undefined : Math.round((input.arrivesAt - input.departsAt) / MINUTE);
  const sum = flying === undefined || waiting === undefined ? undefined : flying + waiting;
  const total = input.totalTravelDuration ?? elapsed ?? sum;
  return {
    duration: flying ?? remainder(total, waiting),
    // No time left for a stop means that the source's duration includes it.
    layoverDuration: waiting ?? (remainder(total, flying) || undefined),
    totalTravelDuration: total,
  };
}
