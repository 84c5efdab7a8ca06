import { type Airport, allAirports } from './airports.js';
import { MAJOR_AIRPORTS } from './major-airports.js';

interface Entry {
  airport: Airport;
  city: string;
  /** With a space before every word. */
  words: string;
  /** From 0 for the busiest to under 1. */
  obscurity: number;
}

const MAX_TERMS = 8;
/** Letters that Unicode does not take apart into a letter and an accent. */
const PLAIN_LETTERS: Record<string, string> = { ł: 'l', ø: 'o', ı: 'i', đ: 'd', ß: 'ss', æ: 'ae' };

let entries: Entry[] | undefined;

/** By code, or by the beginnings of words in the name and city, in any case and without accents. Best match first. */
export function searchAirports(search: string, limit: number): Airport[] {
  const text = fold(search);
  if (!text) return [];
  const terms = [...new Set(text.split(' '))].slice(0, MAX_TERMS).map((term) => ` ${term}`);
  entries ??= allAirports().map((airport) => ({
    airport,
    city: fold(airport.city),
    obscurity: obscurityOf(airport),
    words: ` ${fold(`${airport.code} ${airport.name} ${airport.city}`)}`,
  }));
  return entries
    .filter(({ words }) => terms.every((term) => words.includes(term)))
    .map((entry) => ({ airport: entry.airport, rank: rankOf(entry, text) }))
    .sort((one, other) => one.rank - other.rank)
    .slice(0, limit)
    .map(({ airport }) => airport);
}

export function obscurityOf({ code, name }: Airport): number {
  const place = MAJOR_AIRPORTS.indexOf(code);
  if (place >= 0) return place / 1000;
  return name.includes('International') ? 0.8 : 0.9;
}

// A major airport that matches anywhere comes before a minor one whose city matches.
function rankOf({ airport, city, obscurity }: Entry, text: string): number {
  if (airport.code.toLowerCase() === text) return -1;
  return obscurity + cityPenalty(city, text);
}

/** Nothing where the search is the city's first whole words, and most where the city does not start with it. */
function cityPenalty(city: string, text: string): number {
  if (`${city} `.startsWith(`${text} `)) return 0;
  return city.startsWith(text) ? 0.2 : 0.4;
}

export function fold(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\p{M}'’]/gu, '')
    .replace(/[łøıđßæ]/g, (letter) => PLAIN_LETTERS[letter]!)
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();
}
