import { isMissing } from '../../platform/files/values/text.js';
import { printable, quote } from '../../platform/files/values/value-error.js';
import { fold } from '../airports/airport-search.js';
import type { Airport } from '../airports/airports.js';
import { mainAirport } from '../airports/cities.js';
import { ends, type Place, Places } from './places.js';
import { cellError, flag, RowError } from './row-error.js';
import type { RowFields } from './row-fields.js';

export interface Route {
  from: Airport;
  to: Airport;
  /** Whether the row's route names an airport between the two. */
  hasVia: boolean;
}

/** One end of a flight, and the column that named it. */
type End = Place & { label: string };

const ENDS = ['airportDeparture', 'airportArrival'] as const;
const CACHE_SIZE = 20_000;
const MAX_CACHED_LENGTH = 200;
const AIRPORTS_SHOWN = 6;
const CITIES_SHOWN = 100;

/** Finds the airports of one file's rows. A file repeats a few routes, so each is worked out once. */
export class RouteReader {
  private readonly places: Places;
  private readonly cache = new Map<string, Route | RowError>();
  private readonly citiesRead = new Map<string, string>();

  constructor(stated?: Map<string, Airport>) {
    this.places = new Places(stated);
  }

  get warnings(): string[] {
    const readings = [...this.citiesRead.values()];
    if (readings.length === 0) return [];
    const more = readings.length > CITIES_SHOWN ? ` and ${readings.length - CITIES_SHOWN} more` : '';
    const list = readings.slice(0, CITIES_SHOWN).join(', ');
    return [`Names were read as airports: ${list}${more}. --airport NAME=CODE says otherwise.`];
  }

  read(row: RowFields): Route {
    const key = `${row.cell('airportDeparture')}\0${row.cell('airportArrival')}\0${row.cell('route')}`;
    let route = this.cache.get(key);
    if (!route) {
      route = this.resolve(row);
      if (this.cache.size >= CACHE_SIZE) this.cache.clear();
      if (key.length <= MAX_CACHED_LENGTH) this.cache.set(key, route);
    }
    if (route instanceof RowError) throw route;
    return route;
  }

  private resolve(row: RowFields): Route | RowError {
    const routeCell = row.cell('route');
    const stops = isMissing(routeCell) ? undefined : this.places.inRoute(String(routeCell));
    const own = this.findEnds(ENDS.map((field) => row.read(field, String)));
    const ofRoute = stops ? this.findEnds(ends(stops)) : [];

    const both: End[] = [];
    for (const [index, field] of ENDS.entries()) {
      const place = betterPlace(own[index], ofRoute[index]);
      if (!place) return isMissing(routeCell) ? new RowError(`${field} is empty`) : notARoute(row);
      both.push({ ...place, label: row.labelOf(place === own[index] ? field : 'route') });
    }
    const [start, end] = both as [End, End];
    const from = this.settle(start, end);
    const to = this.settle(end, start);
    if (!from && !to) return unsettled([start, end]);
    if (!from || !to) return unsettled([from ? end : start]);

    const isReversed = ofRoute[0]?.airport === to && ofRoute[1]?.airport === from;
    if (isReversed && ENDS.every((field) => row.isSet(field))) return againstFlags(row);
    return { from, to, hasVia: stops !== undefined && stops.length > 2 };
  }

  private findEnds(texts: (string | undefined)[]): (Place | undefined)[] {
    const find = (besideName: boolean): (Place | undefined)[] =>
      texts.map((text) => (text === undefined ? undefined : this.places.find(text, besideName)));
    const places = find(false);
    const names = places.filter((place) => place && place.name.length > 3);
    // Only one writer of both: `DELHI` beside `GOA`, and not `Delhi` beside a code.
    const isOneCase = names.some((place) => isInOneCase(place!.name));
    return isOneCase ? find(true) : places;
  }

  private settle({ name, airport, city }: Place, other: Place): Airport | undefined {
    if (!city) return airport;
    const main = mainAirport(city, other.airport ?? other.city?.airports[0]);
    if (main) this.citiesRead.set(fold(name), `${printable(name)} as ${main.code} (${main.country})`);
    return main;
  }
}

function isInOneCase(text: string): boolean {
  return text === text.toUpperCase() || text === text.toLowerCase();
}

/** A code in the route says more than a name in the airport's own column, unless the two disagree. */
function betterPlace(own: Place | undefined, ofRoute: Place | undefined): Place | undefined {
  if (!own) return ofRoute;
  if (own.airport || !ofRoute?.airport) return own;
  const agrees = own.city ? own.city.airports.includes(ofRoute.airport) : own.name.length > 3;
  return agrees ? ofRoute : own;
}

/** The kind names no column, so that one message covers a city wherever it appears. */
function unsettled(both: [End, ...End[]]): RowError {
  const [{ label, name, city }] = both;
  const example = quote(name);
  const problem = city ? 'does not name one airport for certain' : 'is not a known IATA airport code or city';
  return new RowError(cellError(label, name, problem).message, {
    kind: `a place ${problem}`,
    example,
    help: both.map(airportHelp),
  });
}

function airportHelp({ name, city }: Place): string {
  if (!city) return `If ${quote(name)} is an airport, pass ${flag('--airport', name, 'CODE')}.`;
  const airports = city.airports.slice(0, AIRPORTS_SHOWN);
  const isOneCountry = airports.every(({ country }) => country === airports[0]!.country);
  const choices = airports.map(({ code, country }) => (isOneCountry ? code : `${code} (${country})`));
  const example = flag('--airport', name, airports[0]!.code);
  return `${quote(name)} could be ${choices.join(', ')}. Choose for the whole file, as in ${example}.`;
}

function notARoute(row: RowFields): RowError {
  const cell = row.cell('route');
  const column = row.columnOf('route');
  const airports = '--set airportDeparture=CODE --set airportArrival=CODE';
  const help = column
    ? [`Import such rows on their own, with ${flag('--where', column, cell)} ${airports}.`]
    : [];
  return cellError(row.labelOf('route'), cell, 'is not a route such as BOS-LAX', help);
}

function againstFlags(row: RowFields): RowError {
  const help = ['Leave out both flags, and each row is read with its own route.'];
  return cellError(
    row.labelOf('route'),
    row.cell('route'),
    'is the reverse of the airports that --set gave',
    help,
  );
}
