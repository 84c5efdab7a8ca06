import { findAirport } from './airports/airports.js';
import { DAY, localToUtc, MINUTE } from './airports/local-time.js';
import { FlightClass } from './flight-class.js';
import type { ObservationInput } from './observations/observation.js';

interface Service {
  airline: string;
  flightNumber: string;
  route: [from: string, to: string];
  /** Local, as HH:MM. */
  leaves: string;
  duration: number;
  layover?: number;
  miles: number;
  usualFare: number;
  /** How far demand moves the fare at a jump, as a share of the usual fare. */
  swing?: number;
  currency?: string;
  flightClass?: FlightClass;
  /** Nights away, for each round trip that is sold once a week. */
  stays?: number[];
}

const HOUR = 60 * MINUTE;
const HISTORY = 42 * DAY;
// Advice rests on what became of earlier fares, so some departures are in the past.
const DEPARTURE_DAYS = { first: -21, last: 42 };
const ROUND_TRIP_FACTOR = 1.8;

const GRAPHICAL_334: Service = {
  airline: 'Graphical Airlines',
  flightNumber: '334',
  route: ['BOS', 'LAX'],
  leaves: '06:30',
  duration: 390,
  miles: 2611,
  usualFare: 260,
  swing: 0.2,
};

// None flies BOS to LAX, so that real fares imported for that route mix with nothing recent.
const DAILY_SERVICES: Service[] = [
  {
    airline: 'Synthetic Air',
    flightNumber: '12',
    route: ['JFK', 'SFO'],
    leaves: '08:15',
    duration: 385,
    miles: 2586,
    usualFare: 290,
  },
  {
    airline: 'Synthetic Express',
    flightNumber: '871',
    route: ['JFK', 'SFO'],
    leaves: '17:40',
    duration: 440,
    layover: 70,
    miles: 2586,
    usualFare: 215,
    flightClass: FlightClass.SAVER,
    stays: [3, 7],
  },
  {
    airline: 'Synthetic Air',
    flightNumber: '406',
    route: ['SEA', 'DEN'],
    leaves: '13:05',
    duration: 160,
    miles: 1024,
    usualFare: 140,
  },
  {
    airline: 'Synthetic Express',
    flightNumber: '58',
    route: ['LHR', 'BCN'],
    leaves: '09:50',
    duration: 130,
    miles: 713,
    usualFare: 85,
    currency: 'GBP',
  },
];

/** How a demo fare's `boarding` ends. */
export const DEMO_MARK = '(synthetic demo fare)';

export function isDemoRoute(from: string, to: string): boolean {
  return [GRAPHICAL_334, ...DAILY_SERVICES].some(({ route }) => route[0] === from && route[1] === to);
}

/** Synthetic fares. The same `now` gives the same rows. */
export function demoFlights(now: number): ObservationInput[] {
  const random = seededRandom(334);
  const classic = departure(GRAPHICAL_334, Date.UTC(2019, 1, 1));
  const histories = [
    history(GRAPHICAL_334, classic, times(classic - HISTORY, classic - 1, 3 * HOUR), random),
  ];

  for (const service of DAILY_SERVICES) {
    for (let days = DEPARTURE_DAYS.first; days <= DEPARTURE_DAYS.last; days++) {
      histories.push(faresOfDay(service, now, days, random));
    }
  }
  return histories.flat();
}

/** The departure in `days` days, checked daily for six weeks: until now, or until it left. */
function faresOfDay(service: Service, now: number, days: number, random: () => number): ObservationInput[] {
  const date = now - (now % DAY) + days * DAY;
  const departsAt = departure(service, date);
  const lastCheck = now - (now % HOUR) + Math.min(days, 0) * DAY;
  const observed = times(lastCheck - HISTORY, lastCheck, DAY);
  const fares = history(service, departsAt, observed, random);

  const stays = days % 7 === 0 ? (service.stays ?? []) : [];
  for (const nights of stays) {
    const bothWays = { ...service, usualFare: service.usualFare * ROUND_TRIP_FACTOR };
    const returnsOn = date + nights * DAY;
    fares.push(...history(bothWays, departsAt, observed, random).map((fare) => ({ ...fare, returnsOn })));
  }
  return fares.filter(({ recordedAt }) => recordedAt < departsAt);
}

function departure({ route, leaves }: Service, day: number): number {
  return localToUtc(findAirport(route[0])!.timeZone, day + Date.parse(`1970-01-01T${leaves}Z`));
}

function times(first: number, last: number, step: number): number[] {
  return Array.from({ length: Math.floor((last - first) / step) + 1 }, (_, index) => first + index * step);
}

/**
 * A fare holds for a while, jumps, and climbs in the last weeks. Fridays and Sundays cost more.
 * Demand fades, so waiting pays for a dear fare that is far from departure.
 */
function history(
  service: Service,
  departsAt: number,
  observed: number[],
  random: () => number,
): ObservationInput[] {
  const weekend = [0, 5].includes(new Date(departsAt).getUTCDay()) ? 1.15 : 1;
  const { swing = 0.35 } = service;
  let demand = 0;
  let fare = 0;
  return observed.map((recordedAt) => {
    if (fare === 0 || random() < 0.4) {
      demand = 0.7 * demand + swing * (random() - 0.5);
      const urgency = 0.7 * Math.exp((recordedAt - departsAt) / (9 * DAY));
      fare = Math.round(service.usualFare * weekend * (1 + demand + urgency)) - 0.4;
    }
    return snapshot(service, departsAt, recordedAt, fare);
  });
}

function snapshot(service: Service, departsAt: number, recordedAt: number, fare: number): ObservationInput {
  const { duration, layover = 0, flightClass = FlightClass.ECONOMY } = service;
  const isSaver = flightClass === FlightClass.SAVER;
  return {
    airline: service.airline,
    flightNumber: service.flightNumber,
    recordedAt,
    departsAt,
    arrivesAt: departsAt + (duration + layover) * MINUTE,
    airportDeparture: service.route[0],
    airportArrival: service.route[1],
    totalPrice: fare,
    currency: service.currency ?? 'USD',
    fees: Math.round(fare * 7 + 1460) / 100,
    flightClass,
    stops: layover > 0 ? 1 : 0,
    distance: service.miles,
    distanceUnit: 'miles',
    duration,
    baggagePolicy: isSaver ? ['Personal item'] : ['Personal item', 'Carry-on bag'],
    refundable: false,
    ticketChangesAllowed: !isSaver,
    canSelectSeat: !isSaver,
    boarding: `${isSaver ? 'Last group' : 'General'} ${DEMO_MARK}`,
    firstBagFee: 30,
    additionalFeePerBag: 40,
  };
}

/** The Park-Miller generator. */
function seededRandom(seed: number): () => number {
  return () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
}
