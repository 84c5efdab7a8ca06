import { fold, obscurityOf } from './airport-search.js';
import { type Airport, allAirports, findAirport } from './airports.js';
import { MAIN_AIRPORTS, OTHER_NAMES } from './city-names.js';
import { MAJOR_AIRPORTS } from './major-airports.js';

export interface City {
  /** Every airport that the name could mean, the likeliest first. */
  airports: Airport[];
  /** The one that it does mean, where there is no real doubt. */
  main?: Airport;
}

type Index = Map<string, Airport[]>;

const NO_PASSENGERS = /Air (Base|Force|Station)|AFB|Seaplane|Heliport|Naval|Army|RAF /;
const GENERIC_WORDS = / (international|airport)\b/g;

class Cities {
  private readonly byOtherName: Index = new Map();
  private readonly byCity: Index = new Map();
  private readonly byAirportName: Index = new Map();
  /** `newcastle` has Newcastle upon Tyne, and `ontario` has Los Angeles' Ontario International. */
  private readonly byFirstWords: Index = new Map();

  constructor() {
    for (const [codes, names] of Object.entries(OTHER_NAMES)) {
      const airports = codes.split(' ').map((code) => findAirport(code)!);
      for (const name of names) this.byOtherName.set(fold(name), airports);
    }
    for (const airport of allAirports()) {
      if (NO_PASSENGERS.test(airport.name)) continue;
      const city = fold(airport.city);
      const name = fold(airport.name).replace(GENERIC_WORDS, '');
      add(this.byCity, city, airport);
      add(this.byAirportName, name, airport);
      for (const words of [...beginnings(city), ...beginnings(name)]) add(this.byFirstWords, words, airport);
    }
  }

  find(written: string): City | undefined {
    const key = fold(written);
    const shortName = key.replace(GENERIC_WORDS, '');
    const inCity = this.byCity.get(shortName) ?? [];
    const listed = this.byOtherName.get(key);
    if (listed) return { airports: [...new Set([...listed, ...inCity])], main: only(listed) };

    const exact = [...inCity, ...(this.byAirportName.get(shortName) ?? [])];
    if (exact.length === 0) return undefined;
    const airports = [...new Set([...exact, ...(this.byFirstWords.get(key) ?? [])])];
    airports.sort((one, other) => obscurityOf(one) - obscurityOf(other));
    return { airports, main: inCity.find(({ code }) => MAIN_AIRPORTS.has(code)) ?? only(airports) };
  }
}

let cities: Cities | undefined;

/** By a city's name or code, or an airport's whole name, in any case and without accents. */
export function findCity(name: string): City | undefined {
  cities ??= new Cities();
  return cities.find(name);
}

/** The city's main airport, unless the flight's other end casts doubt on it. */
export function mainAirport({ airports, main }: City, otherEnd: Airport | undefined): Airport | undefined {
  if (!main || otherEnd?.country === main.country) return main;
  // The United States has an airfield for nearly every name, such as Jordan or Reading.
  if (main.country === 'US' && !isLarge(main)) return undefined;
  const hasNamesakeThere = airports.some(({ country }) => country === otherEnd?.country && country !== 'US');
  return hasNamesakeThere ? undefined : main;
}

function isLarge({ code, name }: Airport): boolean {
  return MAIN_AIRPORTS.has(code) || MAJOR_AIRPORTS.includes(code) || name.includes('International');
}

function add(index: Index, key: string, airport: Airport): void {
  const airports = index.get(key);
  if (airports) airports.push(airport);
  else index.set(key, [airport]);
}

/** `a` and `a b` for `a b c`. */
function beginnings(text: string): string[] {
  return [...text.matchAll(/ /g)].map(({ index }) => text.slice(0, index));
}

function only(airports: Airport[]): Airport | undefined {
  return airports.length === 1 ? airports[0] : undefined;
}
