import { type Airport, allAirports } from './airports.js';

interface Entry {
  airport: Airport;
  city: string;
  /** With a space before every word. */
  words: string;
}

let entries: Entry[] | undefined;

/** By code, or by the beginnings of words in the name and city, in any case and without accents. Best match first. */
export function searchAirports(search: string, limit: number): Airport[] {
  const text = fold(search);
  if (!text) return [];
  const terms = text.split(' ').map((term) => ` ${term}`);
  entries ??= allAirports().map((airport) => ({
    airport,
    city: fold(airport.city),
    words: ` ${fold(`${airport.code} ${airport.name} ${airport.city}`)}`,
  }));
  return entries
    .filter(({ words }) => terms.every((term) => words.includes(term)))
    .map((entry) => ({ airport: entry.airport, rank: rankOf(entry, text) }))
    .sort((one, other) => one.rank - other.rank)
    .slice(0, limit)
    .map(({ airport }) => airport);
}

function rankOf({ airport, city, words }: Entry, text: string): number {
  if (airport.code.toLowerCase() === text) return 0;
  // The data has no traffic figures; "International" is the nearest thing.
  const size = words.includes(' international') ? 0 : 0.5;
  return size + (`${city} `.startsWith(`${text} `) ? 1 : city.startsWith(text) ? 2 : 3);
}

function fold(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\p{M}'’]/gu, '')
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();
}
