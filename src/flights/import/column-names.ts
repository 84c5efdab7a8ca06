import { anyOf } from '../../platform/files/patterns.js';
import { columnKey } from '../../platform/files/row.js';
import { currenciesOf, isCurrencyCode } from '../../platform/files/values/money.js';
import { type TimeZone, timeZoneNamed } from '../../platform/files/values/time-zones.js';

/** What a column can hold: the fields of Flight, and what they are worked out from. Best name first. */
const NAMES = {
  airline:
    'airline airlinename airlines carrier carriername marketingcarrier airlinecode carriercode ' +
    'airlineiata fluggesellschaft compagnie aerolinea',
  flightNumber: 'flightnumber flightno flightnum flightnr flightcode flight',
  recordedAt:
    'recordedat observedat scrapedat checkedat fetchedat collectedat capturedat searchedat retrievedat queriedat ' +
    'crawledat seenat loggedat timestamp ts runts runat recorded observed scraped checked fetched collected ' +
    'captured searched seen asof lastchecked snapshot foundat createdat',
  recordedOn: 'recordedon observedon scrapedon checkedon searchedon fetchedon collectedon',
  recordedZone: 'recordedzone',
  departsAt:
    'departsat departureat departat departing departs depart departure dep std takeoff flighttime ' +
    'departureairporttime abflug salida',
  departsOn:
    'departson flightdate traveldate outbounddate dateofjourney journeydate dateoftravel dateofflight flugdatum',
  arrivesAt:
    'arrivesat arrivalat arriveat arriving arrives arrive arrival arr sta landing arrivalairporttime ankunft arrivee llegada',
  arrivesOn: 'arriveson',
  returnsOn:
    'returnson returndate retdate inbounddate returnday returnon returningon dateofreturn datereturn dateret ' +
    'returningdate returnflightdate returntraveldate returndeparturedate returndepartdate returndepdate ' +
    'retdeparturedate retdepdate inbounddeparturedate inbounddepartdate inbounddepdate backdate dateback datein ' +
    'rtndate ruckflugdatum ruckdatum dateretour datederetour retourdatum fechavuelta fechadevuelta fecharegreso ' +
    'fechaderegreso dataritorno datavolta datadevolta returnat returnsat returndatetime returndt retdt ' +
    'returndepartureat returndepartsat returndeparture returndepart returndep retdeparture retdepart retdep ' +
    'inbounddepartureat inbounddepartsat inbounddeparture inbounddepart inbounddep inbounddatetime ' +
    'returndeparturedatetime inbounddeparturedatetime return returning returns ret inbound ruckflug retour ' +
    'vuelta regreso ritorno volta returndeparturetime returndeparttime returndeptime retdeptime ' +
    'inbounddeparturetime inbounddeptime returntime inboundtime itineraries1segments0departureat',
  stayNights: 'staynights nights staydays lengthofstay nightsindest',
  tripType: 'triptype typeoftrip journeytype tripkind',
  isRoundTrip: 'isroundtrip roundtrip',
  isOneWay: 'isoneway oneway',
  airportDeparture:
    'airportdeparture departureairportcode originairportcode originiata origincode departureiata depiata fromiata ' +
    'fromcode departurecode departureairport originairport startingairport fromairport depairport sourceairport ' +
    'departureiatacode originiatacode departureairportid departureid origin orig flyfrom from von origen origine src source',
  airportArrival:
    'airportarrival arrivalairportcode destinationairportcode destinationiata destinationcode arrivaliata arriata ' +
    'toiata tocode arrivalcode arrivalairport destinationairport toairport arrairport destairport ' +
    'arrivaliatacode destinationiatacode arrivalairportid arrivalid destination dest flyto to nach destino dst',
  route: 'route citypair sector od direction',
  leg: 'leg',
  totalPrice:
    'totalprice totalfare pricetotal totalamount totalcost price fare ticketprice priceamount fareamount airfare ' +
    'currentprice lowestprice lowestfare cheapestprice bestprice minprice pricevalue priceraw preis prix precio prezzo total amount cost',
  currency:
    'currency currencycode pricecurrency pricecurrencycode farecurrency ccy curr wahrung devise moneda',
  baseFare: 'basefare baseprice pricebase base',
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
      'collection captured capture query crawl run snapshot seen log access quote',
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
  cents?: boolean;
  timeZone?: TimeZone;
  local?: boolean;
  minutesPerUnit?: number;
  distanceUnit?: string;
}

const UNITS: [RegExp, Units][] = [
  [/^(cents|pence)$/, { cents: true }],
  [/^local$/, { local: true }],
  [/^(iso|in|epoch|unix)$/, {}],
  [/^(m|mins?|minutes)$/, { minutesPerUnit: 1 }],
  [/^(h|hrs?|hours)$/, { minutesPerUnit: 60 }],
  [/^(s|secs?|seconds)$/, { minutesPerUnit: 1 / 60 }],
  [/^(km|kilomet(er|re)s)$/, { distanceUnit: 'km' }],
  [/^(mi|miles)$/, { distanceUnit: 'miles' }],
];

/** `flight.price`, `data.offer.price` or `outbound_date`. */
const WRAPPERS = /^(?:(?:data|flight|offer|query|result|route|search)\.|outbound[._ ])+/i;
const FIRST_SEGMENT = /^(?:itineraries\.0\.)?segments\.0\.(?=dep|origin|carrier|airline)/i;
const LAST_SEGMENT = /^(?:itineraries\.0\.)?segments\.last\.(?=arr|dest)/i;
/** What a name can start with and still mean the same. */
const CONTAINER = anyOf(WRAPPERS, FIRST_SEGMENT, LAST_SEGMENT);

const CAMEL_CASE_BOUNDARY = /(?<=[a-z])(?=[A-Z])/g;
/** A currency sign such as `€` or `us$`, or a run of letters and digits. */
const WORDS = /[a-z]{0,2}\p{Sc}|[\p{L}\p{N}]+/gu;

export interface ColumnName {
  /** The name without its units. */
  key: string;
  field?: Field;
  /** Of two columns for one field, the lower rank is taken. */
  rank: number;
  units: Units;
}

export function readColumnName(name: string): ColumnName {
  const whole = readPlainName(name);
  if (whole.field || !CONTAINER.test(name)) return whole;
  const inner = readPlainName(name.replace(CONTAINER, ''));
  return { ...inner, rank: inner.rank + 0.5 };
}

function readPlainName(name: string): ColumnName {
  const words = wordsOf(name);
  const whole = columnKey(name);
  const separated = words.length === 1 ? separateUnit(whole) : undefined;
  if (separated) return readPlainName(separated);

  const units: Units = {};
  const otherWords: string[] = [];
  for (const word of words) {
    const unit = unitOf(word);
    if (unit) Object.assign(units, unit);
    else otherWords.push(word);
  }
  const key = known.has(whole) ? whole : columnKey(otherWords.join(''));
  const field = known.get(key);
  const isMisread = field === 'totalPrice' && key !== whole && !canBeMoney(units);
  return { key, field: isMisread ? undefined : field, rank: ranks.get(key) ?? Infinity, units };
}

function wordsOf(name: string): string[] {
  const spaced = name.normalize('NFKC').replace(CAMEL_CASE_BOUNDARY, ' ');
  return spaced.toLowerCase().match(WORDS) ?? [];
}

/** `price usd` for `priceusd`, which has no word boundary. */
function separateUnit(key: string): string | undefined {
  const stem = key.slice(0, -3);
  const ending = key.slice(-3);
  if (known.has(key) || !known.has(stem)) return undefined;
  const isCurrency = /^[a-z]+$/.test(ending) && isCurrencyCode(ending.toUpperCase());
  return isCurrency || ending === 'utc' || ending === 'min' ? `${stem} ${ending}` : undefined;
}

/** `price_miles` and `price_pt` are award fares, and `price_min` is one end of a range. */
function canBeMoney({ distanceUnit, minutesPerUnit, timeZone }: Units): boolean {
  return !distanceUnit && !minutesPerUnit && !timeZone;
}

function unitOf(word: string): Units | undefined {
  if (/\p{Sc}/u.test(word) || isCurrencyCode(word.toUpperCase())) return { currencies: currenciesOf(word) };
  const timeZone = timeZoneNamed(word);
  if (timeZone) return { timeZone };
  return UNITS.find(([names]) => names.test(word))?.[1];
}

export function fieldNamed(name: string): Field | undefined {
  const key = columnKey(name);
  return FIELDS.find((field) => columnKey(field) === key) ?? known.get(key);
}
