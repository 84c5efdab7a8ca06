import { apollo } from '../api/client';
import { type FareSearch, HasFaresDocument, RoutesDocument } from '../api/generated';
import { DAY, isoDate } from '../format';
import { queryParameter, router } from '../router';
import { tripInUrl } from './trip';

/** By route, because looking for an airline that is not there reads all of a route's fares. */
const DEMO_AIRLINES: Record<string, string[] | undefined> = {
  'BOS-LAX': ['Graphical Airlines'],
  'JFK-SFO': ['Synthetic Air', 'Synthetic Express'],
  'SEA-DEN': ['Synthetic Air'],
  'LHR-BCN': ['Synthetic Express'],
};
const TWO_WEEKS = 14 * DAY;

/** The URL holds the search, so that it can be shared and the back button works. */
export function searchInUrl(): FareSearch | null {
  const [from, to, date, currency] = ['from', 'to', 'date', 'currency'].map(
    (name) => queryParameter(name) || undefined,
  );
  if (!from || !to) return null;
  return {
    airportDeparture: from.toUpperCase(),
    airportArrival: to.toUpperCase(),
    departsOn: date,
    currency,
    ...tripInUrl(queryParameter('trip'), queryParameter('return')),
  };
}

export function changeSearch(changes: Record<string, string | undefined>, replace = false): void {
  void router.push({ query: { ...router.currentRoute.value.query, ...changes }, replace });
}

/** A route with data: with a departure in about two weeks if one has that, and otherwise for any date. */
export async function openingSearch(): Promise<Record<string, string | undefined> | undefined> {
  const routes = (await apollo.query({ query: RoutesDocument })).data?.fareRoutes ?? [];
  const soon = isoDate(Date.now() + TWO_WEEKS);
  const route = routes.find(({ lastDeparture }) => lastDeparture >= soon) ?? routes[0];
  if (!route) return undefined;
  const [from, to] = [route.departure.code, route.arrival.code];
  return {
    from,
    to,
    date: (await hasFares({ airportDeparture: from, airportArrival: to, departsOn: soon }))
      ? soon
      : undefined,
  };
}

export async function includesDemoFares(search: FareSearch): Promise<boolean> {
  const airlines = DEMO_AIRLINES[`${search.airportDeparture}-${search.airportArrival}`] ?? [];
  const found = await Promise.all(airlines.map((airline) => hasFares({ ...search, airline })));
  return found.includes(true);
}

async function hasFares(search: FareSearch): Promise<boolean> {
  const { data } = await apollo.query({ query: HasFaresDocument, variables: { search } });
  return Boolean(data?.flightsConnection.nodes.length);
}
