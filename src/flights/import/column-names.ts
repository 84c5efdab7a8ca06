import { columnKey } from '../../files/row.js';
import { currenciesOf, isCurrencyCode } from '../../files/values/money.js';

/** What a column can hold: the fields of Flight, a route, and the dates of times kept in two columns. Best name first. */
const NAMES = {
  airline: 'airline airlinename airlines carrier carriername marketingcarrier airlinecode carriercode',
  flightNumber: 'flightnumber flightno flightnum flightnr flightcode flight',
  recordedAt:
    'recordedat observedat scrapedat checkedat fetchedat collectedat capturedat searchedat retrievedat queriedat ' +
    'crawledat seenat loggedat timestamp ts runts runat recorded observed scraped checked fetched collected ' +
    'captured searched seen asof lastchecked snapshot createdat',
  recordedOn: 'recordedon observedon scrapedon checkedon searchedon fetchedon collectedon',
  departsAt: 'departsat departureat departat departing departs depart departure dep std takeoff flighttime',
  departsOn:
    'departson flightdate traveldate outbounddate dateofjourney journeydate dateoftravel dateofflight',
  arrivesAt: 'arrivesat arrivalat arriveat arriving arrives arrive arrival arr sta landing',
  arrivesOn: 'arriveson',
  airportDeparture:
    'airportdeparture departureairportcode originairportcode originiata origincode departureiata depiata fromiata ' +
    'fromcode departurecode departureairport originairport startingairport fromairport depairport sourceairport ' +
    'origin orig flyfrom from src source',
  airportArrival:
    'airportarrival arrivalairportcode destinationairportcode destinationiata destinationcode arrivaliata arriata ' +
    'toiata tocode arrivalcode arrivalairport destinationairport toairport arrairport destairport destination ' +
    'dest flyto to dst',
  route: 'route citypair sector od direction',
  totalPrice:
    'totalprice totalfare pricetotal totalamount totalcost price fare ticketprice priceamount fareamount airfare ' +
    'currentprice lowestprice lowestfare cheapestprice bestprice minprice total amount cost',
  currency: 'currency currencycode pricecurrency farecurrency ccy curr',
  baseFare: 'basefare baseprice base',
  fees: 'fees taxesandfees taxesfees taxes tax',
  flightClass: 'flightclass cabinclass cabin travelclass seatclass class fareclass',
  isNonstop: 'isnonstop nonstop isdirect direct',
  stops: 'stops numstops numberofstops stopcount totalstops nstops stopovers layovers transfers connections',
  distance: 'distance totaltraveldistance totaldistance',
  distanceUnit: 'distanceunit',
  duration: 'duration flightduration airtime',
  layoverDuration: 'layoverduration layovertime',
  totalTravelDuration: 'totaltravelduration travelduration totalduration traveltime totaltraveltime',
  baggagePolicy: 'baggagepolicy baggage',
  refundable: 'refundable isrefundable',
  ticketChangesAllowed: 'ticketchangesallowed changesallowed changeable',
  canSelectSeat: 'canselectseat seatselection',
  boarding: 'boarding boardinggroup',
  firstBagFee: 'firstbagfee',
  additionalFeePerBag: 'additionalfeeperbag additionalbagfee',
};

export type Field = keyof typeof NAMES;
export const FIELDS = Object.keys(NAMES) as Field[];

/** `departure_time`, `date_scraped` and the like, which are a stem and one of these endings. */
const TIMED: [at: Field, on: Field, stems: string][] = [
  [
    'recordedAt',
    'recordedOn',
    'recorded record observed observation scraped scrape searched search checked check fetched fetch collected ' +
      'collection captured capture query crawl run snapshot seen log',
  ],
  ['departsAt', 'departsOn', 'departure depart departs dep'],
  ['arrivesAt', 'arrivesOn', 'arrival arrive arrives arr'],
];

const known = new Map<string, Field>();
for (const [at, on, stems] of TIMED) {
  known.set(columnKey(at), at).set(columnKey(on), on);
  for (const stem of stems.split(' ')) {
    for (const ending of ['datetime', 'timestamp', 'ts', 'time']) known.set(stem + ending, at);
    for (const name of [`${stem}date`, `${stem}day`, `date${stem}`, `dateof${stem}`]) known.set(name, on);
  }
}
for (const field of FIELDS) for (const name of NAMES[field].split(' ')) known.set(name, field);
const ranks = new Map([...known.keys()].map((name, rank) => [name, rank]));

/** What a name such as `price_usd`, `Duration (h)` or `departure_utc` says of its values. */
export interface Units {
  currencies?: readonly string[];
  utc?: boolean;
  minutesPerUnit?: number;
  distanceUnit?: string;
}

const UNITS: [RegExp, Units][] = [
  [/^(utc|gmt|z)$/, { utc: true }],
  [/^(local|iso|in|epoch|unix)$/, {}],
  [/^(m|mins?|minutes)$/, { minutesPerUnit: 1 }],
  [/^(h|hrs?|hours)$/, { minutesPerUnit: 60 }],
  [/^(s|secs?|seconds)$/, { minutesPerUnit: 1 / 60 }],
  [/^(km|kilomet(er|re)s)$/, { distanceUnit: 'km' }],
  [/^(mi|miles)$/, { distanceUnit: 'miles' }],
];

export interface ColumnName {
  /** The name without its units. */
  key: string;
  field?: Field;
  /** Of two columns for one field, the lower rank is taken. */
  rank: number;
  units: Units;
}

export function readColumnName(name: string): ColumnName {
  const words = name
    .normalize('NFKC')
    .replace(/(?<=[a-z])(?=[A-Z])/g, ' ')
    .toLowerCase()
    .match(/[a-z]{0,2}\p{Sc}|[\p{L}\p{N}]+/gu);
  const units: Units = {};
  const rest = (words ?? []).filter((word) => {
    const isCurrency = /\p{Sc}/u.test(word) || isCurrencyCode(word.toUpperCase());
    const unit = isCurrency ? { currencies: currenciesOf(word) } : UNITS.find(([it]) => it.test(word))?.[1];
    Object.assign(units, unit);
    return !unit;
  });
  const whole = columnKey(name);
  // PRICEUSD has no word boundary.
  const [, stem, code] = /^(.+)([a-z]{3})$/.exec(whole) ?? [];
  if (!known.has(whole) && stem && known.has(stem) && words?.length === 1) {
    if (code === 'utc' || code === 'min' || isCurrencyCode(code!.toUpperCase())) {
      return readColumnName(`${stem} ${code}`);
    }
  }
  const key = known.has(whole) ? whole : columnKey(rest.join(''));
  const field = known.get(key);
  // price_miles is an award fare, and price_min one end of a range.
  const misfit = field === 'totalPrice' && (units.distanceUnit ?? units.minutesPerUnit) && key !== whole;
  return { key, field: misfit ? undefined : field, rank: ranks.get(key) ?? Infinity, units };
}

export function fieldNamed(name: string): Field | undefined {
  const key = columnKey(name);
  return FIELDS.find((field) => columnKey(field) === key) ?? known.get(key);
}
