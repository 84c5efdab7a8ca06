import { readFileSync } from 'node:fs';

export interface Airport {
  code: string;
  name: string;
  city: string;
  /** ISO 3166-1 alpha-2. */
  country: string;
  /** An IANA name, such as America/New_York. */
  timeZone: string;
}

type AirportRow = [code: string, name: string, city: string, country: string, timeZone: string];

// Written by scripts/update-airports.js.
const rows = JSON.parse(readFileSync(new URL('data/airports.json', import.meta.url), 'utf8')) as AirportRow[];

const airports = new Map<string, Airport>(
  rows.map(([code, name, city, country, timeZone]) => [code, { code, name, city, country, timeZone }]),
);

/** By IATA code, in any case. */
export function findAirport(code: string): Airport | undefined {
  return airports.get(code) ?? airports.get(code.trim().toUpperCase());
}

export function allAirports(): Airport[] {
  return [...airports.values()];
}
