import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { FlightImporter } from '#app/flights/import/flight-importer.js';
import { readAssignments } from '#app/flights/import/layout.js';
import { readStatedAirports } from '#app/flights/import/places.js';
import { readConditions } from '#app/flights/import/row-filter.js';

export const FIELDS = `airline flightNumber recordedAt departsAt arrivesAt airportDeparture airportArrival totalPrice
  currency baseFare fees flightClass isNonstop stops distance distanceUnit duration layoverDuration
  totalTravelDuration baggagePolicy refundable ticketChangesAllowed canSelectSeat boarding firstBagFee
  additionalFeePerBag`;

export const fare = (changes = {}) => ({
  airline: 'Example Air',
  recordedAt: '2026-03-14T09:30:00.000Z',
  departsAt: '2026-04-20T10:30:00.000Z',
  airportDeparture: 'BOS',
  airportArrival: 'LAX',
  totalPrice: 200,
  currency: 'USD',
  ...changes,
});

/** Imports text, or an array as JSON, in the app's own process. */
export async function importFares(
  app,
  content,
  { map = [], set = [], where = [], airport = [], ...flags } = {},
) {
  const folder = mkdtempSync(join(tmpdir(), 'airside-fares-'));
  const path = join(folder, 'fares');
  const rejections = [];
  try {
    writeFileSync(path, Array.isArray(content) ? JSON.stringify(content) : content);
    const { counts, warnings } = await app.nest.get(FlightImporter).import(path, {
      ...flags,
      map: readAssignments('--map', map),
      set: readAssignments('--set', set),
      where: readConditions(where),
      airports: readStatedAirports(airport),
      onRejected: (line, { message, help }) => rejections.push([`${line}: ${message}`, ...help].join(' ')),
    });
    return { ...counts, warnings, rejections };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function flights(app, fields = FIELDS, filters = '', [from, to] = ['BOS', 'LAX']) {
  const query = `{ flights(airportDeparture: ${from}, airportArrival: ${to} ${filters}) { ${fields} } }`;
  return (await app.guest.data(query)).flights;
}

export const RECORD = `mutation ($flights: [FlightInput!]!) {
  flightsRecord(input: { flights: $flights }) { imported duplicates }
}`;
