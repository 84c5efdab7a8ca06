import { UsageError } from '../../platform/errors/usage-error.js';
import { anyOf } from '../../platform/files/patterns.js';
import { plain } from '../../platform/files/values/text.js';
import { quote } from '../../platform/files/values/value-error.js';
import { fold } from '../airports/airport-search.js';
import { type Airport, findAirport } from '../airports/airports.js';
import { type City, findCity } from '../airports/cities.js';

/** The code of `BOS - Boston` or `BOS (Boston)`. The lower-case letter tells a name from a second code. */
const CODE_BEFORE_NAME = /^[A-Z]{3}(?= (?:[-–] |\().\p{Ll})/u;
/** The code of `Boston (BOS)`. */
const CODE_AFTER_NAME = /(?<=\()\w{3}(?=\)$)/;
const CODE_BESIDE_NAME = anyOf(CODE_BEFORE_NAME, CODE_AFTER_NAME);
const CAPITALISED = /^[A-Z][a-z]{2}$/;

const MAX_ROUTE_LENGTH = 500;
const CODES_IN_BRACKETS = /(?<=\()[A-Z]{3}(?=\))/g;
const BETWEEN_CODES = / +TO +|[^A-Z]+/g;
const ARROW = /\s*(?:[-=–]?>|[→➔➜✈—]| to )\s*/i;
const DASH = / [-–] /;
const HYPHEN = /[-–_/]/;

/** What a text says of an airport: a code, the airports of a city, or nothing known. */
export interface Place {
  /** As --airport would name it. */
  name: string;
  airport?: Airport;
  city?: City;
}

/** Reads the values of --airport, such as `London=LHR`. */
export function readStatedAirports(assignments: string[] = []): Map<string, Airport> {
  return new Map(
    assignments.map((assignment) => {
      const { name = '', code = '' } = /^(?<name>.+)=(?<code>.*)$/s.exec(assignment)?.groups ?? {};
      const airport = findAirport(code);
      if (airport && fold(name)) return [fold(name), airport];
      throw new UsageError(
        `--airport ${quote(assignment)} must be a name, "=" and a known IATA airport code, as in London=LHR.`,
      );
    }),
  );
}

/** Finds the places that a file names, with what --airport has said of them. */
export class Places {
  constructor(private readonly stated = new Map<string, Airport>()) {}

  /** `BOS`, `bos`, `Boston (BOS)`, `BOS - Boston` or `Boston`. `besideName` is true where the other end is no code. */
  find(cell: string, besideName = false): Place {
    const text = plain(cell);
    const name = CODE_BESIDE_NAME.exec(text)?.[0] ?? text.replace(/\.$/, '');
    const stated = this.stated.get(fold(text)) ?? this.stated.get(fold(name));
    if (stated) return { name, airport: stated };
    const airport = findAirport(name);
    if (!airport) return { name, city: findCity(name) };

    // Goa is a city in India, and GOA is Genoa.
    const mayBeName = CAPITALISED.test(text) || (besideName && text === name);
    const others = mayBeName ? findCity(name)?.airports : undefined;
    if (!others || others.includes(airport)) return { name, airport };
    return { name, city: { airports: [...others, airport] } };
  }

  /** The stops of `BOS-LAX`, `BOS → ORD → LAX`, `BOSLAX` or `Pune to Jaipur`. Undefined for what is no route. */
  inRoute(cell: string): string[] | undefined {
    if (cell.length > MAX_ROUTE_LENGTH) return undefined;
    const text = plain(cell);
    const inBrackets = text.match(CODES_IN_BRACKETS) ?? [];
    // The surest separator only, since a name can hold the others.
    const separator = [ARROW, DASH].find((pattern) => pattern.test(text)) ?? HYPHEN;
    const names = text.split(separator).map((name) => name.trim());
    const hasNames = names.length >= 2 && names.every((name) => /\p{L}/u.test(name));
    if (hasNames && inBrackets.length < 2 && ends(names).some((name) => this.isName(name))) return names;

    const upper = text.toUpperCase();
    const codes = codesIn(upper);
    // BOS-LAX / SFO-JFK is two routes.
    const isSeveral = codes.length > 3 && new Set(upper.match(BETWEEN_CODES)).size > 1;
    const hasCodes = codes.length >= 2 && ends(codes).every((code) => code.length === 3);
    if (hasCodes) return isSeveral ? undefined : codes;
    return hasNames ? names : undefined;
  }

  private isName(text: string): boolean {
    return this.stated.has(fold(text)) || this.find(text).city !== undefined;
  }
}

function codesIn(text: string): string[] {
  if (/^[A-Z]{6}$/.test(text)) return [text.slice(0, 3), text.slice(3)];
  return text.match(CODES_IN_BRACKETS) ?? text.split(BETWEEN_CODES);
}

export function ends(stops: string[]): [string, string] {
  return [stops[0]!, stops.at(-1)!];
}
