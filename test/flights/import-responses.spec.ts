// Saved responses of fare APIs, after their documented formats, with invented values.
import { beforeEach, describe, expect, test } from 'vitest';
import { useApp } from '../support/app.js';
import { FIELDS, flights, importFares } from './fares.js';

const app = useApp();
beforeEach(() => app.sql('truncate flights'));

const SEEN = '2026-03-14T09:30:00.000Z';
const WHEN = { set: [`recordedAt=${SEEN}`] };
const load = (value, flags?) =>
  importFares(app, typeof value === 'string' ? value : JSON.stringify(value, null, 1), flags);
const stored = async () =>
  (await flights(app, `${FIELDS} returnsOn`)).sort((a, b) => a.totalPrice - b.totalPrice);

async function read(value, flags?) {
  expect((await load(value, flags)).rejections).toEqual([]);
  return stored();
}

async function expectRejected(value, cause, flags = WHEN) {
  const { imported, rejections } = await load(value, flags);
  expect(rejections).toEqual([expect.stringMatching(cause)]);
  expect(imported).toBe(0);
}

describe('Amadeus', () => {
  const segment = (id, [from, leaves], [to, lands], more = {}) => ({
    id,
    departure: { iataCode: from, at: `2026-04-${leaves}:00` },
    arrival: { iataCode: to, at: `2026-04-${lands}:00` },
    carrierCode: 'XA',
    number: `1${id}`,
    numberOfStops: 0,
    ...more,
  });
  const out = {
    duration: 'PT7H30M',
    segments: [
      segment('1', ['BOS', '20T06:30'], ['ORD', '20T08:00'], { duration: 'PT2H30M' }),
      segment('2', ['ORD', '20T09:00'], ['LAX', '20T11:00'], { duration: 'PT4H', carrierCode: 'XB' }),
    ],
  };
  const back = (from, to) => ({ segments: [segment('3', [from, '27T23:00'], [to, '28T07:20'])] });
  const traveller = (travelerType, total, base) => ({
    travelerType,
    price: { currency: 'USD', total, base },
    fareDetailsBySegment: [
      { segmentId: '2', cabin: 'BUSINESS' },
      { segmentId: '1', cabin: 'ECONOMY' },
    ],
  });
  const child = traveller('CHILD', '150.00', '130.00');
  const adult = traveller('ADULT', '200.50', '170.00');
  const offer = (changes = {}) => ({
    type: 'flight-offer',
    source: 'GDS',
    oneWay: false,
    itineraries: [out],
    price: { currency: 'USD', total: '551.00', base: '470.00', fees: [{ amount: '0.00', type: 'SUPPLIER' }] },
    travelerPricings: [child, adult, adult],
    ...changes,
  });
  const response = (...data) => ({
    meta: { count: data.length },
    data,
    dictionaries: { carriers: { XA: 'A' } },
  });

  test('gives one adult’s fare, and the whole of the way out', async () => {
    expect(await load(response(offer()), { ...WHEN, strict: true })).toMatchObject({
      imported: 1,
      warnings: [],
    });
    expect(await stored()).toMatchObject([
      {
        airline: 'XA / XB',
        flightNumber: 'XA11 / XB12',
        departsAt: '2026-04-20T10:30:00.000Z',
        arrivesAt: '2026-04-20T18:00:00.000Z',
        totalPrice: 200.5,
        baseFare: 170,
        fees: 30.5,
        currency: 'USD',
        flightClass: 'BUSINESS',
        stops: 1,
        duration: 390,
        layoverDuration: 60,
        totalTravelDuration: 450,
        returnsOn: null,
      },
    ]);
  });

  test('counts a technical stop, and its time as on the ground', async () => {
    const more = { duration: 'PT7H30M', numberOfStops: 1, stops: [{ iataCode: 'DEN', duration: 'PT45M' }] };
    const segments = [segment('1', ['BOS', '20T06:30'], ['LAX', '20T11:00'], more)];
    expect(await read(response(offer({ itineraries: [{ segments }] })), WHEN)).toMatchObject([
      { stops: 1, isNonstop: false, duration: 405, layoverDuration: 45 },
    ]);
  });

  test('takes the local date of the way back, also from another airport of the city', async () => {
    const locations = { LAX: { cityCode: 'LAX' }, BUR: { cityCode: 'LAX' } };
    const data = [offer({ itineraries: [out, back('BUR', 'BOS')] })];
    expect(await read({ data, dictionaries: { locations } }, WHEN)).toMatchObject([
      { returnsOn: '2026-04-27', stops: 1, totalTravelDuration: 450 },
    ]);
  });

  test.each([
    [{ itineraries: [out, back('SFO', 'BOS')] }, /^6: .*open-jaw/],
    [{ itineraries: [out, back('LAX', 'MIA')] }, /open-jaw/],
    [{ itineraries: [out, back('LAX', 'SFO'), back('SFO', 'BOS')] }, /multi-city/],
    [{ travelerPricings: [child] }, /no fare for an adult/],
  ])('rejects what is no adult’s trip there or back (%#)', (changes, cause) =>
    expectRejected(response(offer(changes)), cause),
  );

  test('says when nothing gives the number of travellers', async () => {
    const { warnings } = await load([offer({ travelerPricings: undefined })], WHEN);
    expect(warnings).toEqual([expect.stringMatching(/taken as one adult's/)]);
  });

  const one = response(offer());
  const envelope = { response: one, fetched_at: SEEN };
  const failed = {
    fetched_at: SEEN,
    origin: 'BOS',
    response: { errors: [{ code: 429, title: 'Too many' }] },
  };
  const lines = (...values) => values.map((value) => JSON.stringify(value)).join('\n');
  test.each([
    ['a bare list', [offer()], WHEN, {}],
    ['one offer', offer(), WHEN, {}],
    ['offers by id', { a: offer(), b: offer() }, WHEN, { duplicates: 1 }],
    ['an array of responses', [one, response(), one], WHEN, { duplicates: 1, skipped: 1 }],
    ['an array of lists', [[offer()], [], [offer()]], WHEN, { duplicates: 1 }],
    ['a response a line', lines(one, one), WHEN, { duplicates: 1 }],
    ['an envelope', envelope, {}, {}],
    ['an envelope a line, after a failure', lines(failed, envelope), {}, { skipped: 1 }],
    ['envelopes in an export', { created_at: '2026-03-20', runs: [envelope] }, {}, {}],
    ['an envelope with a price', [{ ...envelope, lowest_price: 1 }], {}, {}],
    ['offers with a time of their own', [offer({ scraped_at: SEEN })], {}, {}],
    ['offers with a bare date', [offer({ date: '2026-03-14', time: '09:30' })], {}, {}],
    ['an envelope with a zone', { ts: '2026-03-14 18:30', timezone: 'Asia/Tokyo', one }, {}, {}],
    ['a time under an unknown key', { when: SEEN, one }, { map: ['recordedAt=wrapper.when'] }, {}],
    ['responses by time', { [SEEN]: one }, { map: ['recordedAt=wrapper.key'] }, {}],
  ])('is read from %s', async (_, value, flags, counts) => {
    const expected = { imported: 1, duplicates: 0, skipped: 0, rejected: 0, ...counts };
    expect(await load(value, flags)).toMatchObject(expected);
    expect(await stored()).toMatchObject([{ totalPrice: 200.5, recordedAt: SEEN }]);
  });

  test('with no sure time lists the wrapper’s keys', async () => {
    await expect(load({ when: SEEN, one })).rejects.toThrow(/recordedAt.*"wrapper\.when"/s);
    await expect(load({ created_at: SEEN, runs: { '2026-03-01': one } })).rejects.toThrow(/"wrapper\.key"/);
  });

  test('gives way to --map and --set', async () => {
    const flags = { map: ['price=price.total'], set: [...WHEN.set, 'airline=Example Air'] };
    expect(await read(one, flags)).toMatchObject([
      { totalPrice: 551, baseFare: null, airline: 'Example Air' },
    ]);
  });
});

describe('SerpApi', () => {
  const flight = ([from, leaves], [to, lands], duration, number) => ({
    departure_airport: { id: from, time: `2026-04-20 ${leaves}` },
    arrival_airport: { id: to, time: `2026-04-20 ${lands}` },
    duration,
    airline: 'Example Air',
    travel_class: 'Premium Economy',
    flight_number: number,
  });
  const nonstop = {
    flights: [flight(['BOS', '06:30'], ['LAX', '09:50'], 380, 'XA 1')],
    total_duration: 380,
    price: 300,
  };
  const connecting = {
    flights: [
      flight(['BOS', '06:30'], ['ORD', '08:00'], 150, 'XA 2'),
      flight(['ORD', '09:00'], ['LAX', '11:00'], 240, 'XA 3'),
    ],
    layovers: [{ id: 'ORD', duration: 60 }],
    total_duration: 450,
    price: 400,
  };
  const response = (
    parameters = {},
    lists: object = { best_flights: [nonstop], other_flights: [connecting] },
  ) => ({
    ...lists,
    price_insights: { lowest_price: 300, price_history: [[1773446400, 310]] },
    airports: [{ departure: [{ airport: { id: 'BOS' } }], arrival: [{ airport: { id: 'LAX' } }] }],
    search_metadata: { created_at: '2026-03-14 09:30:00 UTC', total_time_taken: 1.2 },
    search_parameters: { engine: 'google_flights', departure_id: 'BOS', arrival_id: 'LAX', ...parameters },
  });
  const single = (parameters, changes = {}) =>
    response(parameters, { other_flights: [{ ...nonstop, ...changes }] });

  test('takes the time, the currency, the party and the return date from the search', async () => {
    const report = await load(response({ currency: 'EUR', adults: '2', return_date: '2026-04-27' }), {
      strict: true,
    });
    expect(report).toMatchObject({
      imported: 2,
      skipped: 0,
      warnings: [expect.stringMatching(/"airports"/)],
    });
    const common = {
      recordedAt: SEEN,
      currency: 'EUR',
      returnsOn: '2026-04-27',
      flightClass: 'PREMIUM_ECONOMY',
    };
    expect(await stored()).toMatchObject([
      { ...common, totalPrice: 150, stops: 0, flightNumber: 'XA 1', duration: 380 },
      {
        ...common,
        totalPrice: 200,
        stops: 1,
        flightNumber: 'XA 2 / XA 3',
        duration: 390,
        layoverDuration: 60,
      },
    ]);
  });

  test('has defaults, and a class in any language', async () => {
    expect(await read(single({ type: '2', hl: 'de', travel_class: 3 }))).toMatchObject([
      { totalPrice: 300, currency: 'USD', returnsOn: null, flightClass: 'BUSINESS' },
    ]);
  });

  test('finds the search’s parameters in an offer that they were merged into', async () => {
    const merged = response({ adults: 3, currency: 'EUR' }, nonstop);
    expect(await read([merged])).toMatchObject([{ totalPrice: 100, currency: 'EUR', recordedAt: SEEN }]);
  });

  test('takes no history of prices beside the offers for fares', async () => {
    const saved = { ...response(), price_insights: { price_history: [{ price: 310, date: '2026-03-01' }] } };
    expect(await load(saved)).toMatchObject({
      imported: 2,
      rejected: 0,
      warnings: [expect.stringMatching(/"price_history"/)],
    });
  });

  test('with no offers is refused', async () => {
    await expect(load(response({}, {}))).rejects.toThrow(/holds no list/);
  });

  test('skips an offer with no price', async () => {
    expect(await load(single({ children: 1 }, { price: undefined }))).toMatchObject({
      skipped: 1,
      rejected: 0,
    });
  });

  test.each([
    [{ adults: 2, children: 1 }, /one adult's fare cannot be worked out/],
    [{ infants_on_lap: '1' }, /one adult's fare cannot be worked out/],
    [{ type: '3' }, /multi-city/],
    [{ return_date: '2026-04-20', departure_token: 'abc' }, /the way back of a round trip/],
  ])('rejects the offers of a search with %j', (parameters, cause) =>
    expectRejected(single(parameters), cause),
  );

  test('asks for the return date of a bare round trip', async () => {
    const list = [{ ...nonstop, type: 'Round trip' }];
    const set = [...WHEN.set, 'currency=USD'];
    await expectRejected(list, /no return date/, { set });
    expect(await read(list, { set: [...set, 'returnsOn=2026-04-27'] })).toMatchObject([
      { returnsOn: '2026-04-27' },
    ]);
  });

  test('gives the same with its keys mapped by name', async () => {
    const map = [
      'from=flights.0.departure_airport.id',
      'to=flights.last.arrival_airport.id',
      'departsAt=flights.0.departure_airport.time',
      'airline=flights.0.airline',
    ];
    const saved = response({ return_date: '2026-04-27' });
    await load(saved);
    const again = await load(saved, { map, set: [...WHEN.set, 'currency=USD'] });
    expect(again).toMatchObject({ imported: 0, duplicates: 2, skipped: 0, rejected: 0 });
  });
});

describe('Kiwi', () => {
  const segment = (flyFrom, flyTo, times, more) => {
    const [local_departure, utc_departure, local_arrival, utc_arrival] = times.map(
      (time) => `2026-04-${time}:00.000Z`,
    );
    const flight = { airline: 'XA', fare_category: 'M', return: 0, ...more };
    return { flyFrom, flyTo, local_departure, utc_departure, local_arrival, utc_arrival, ...flight };
  };
  const first = segment('BOS', 'ORD', ['20T06:30', '20T10:30', '20T08:00', '20T13:00'], { flight_no: 1 });
  const second = segment('ORD', 'LAX', ['20T09:00', '20T14:00', '20T11:00', '20T18:00'], { flight_no: 2 });
  const back = segment('LAX', 'BOS', ['27T23:00', '28T06:00', '28T07:20', '28T11:20'], {
    flight_no: 3,
    return: 1,
  });
  const offer = (changes = {}) => ({
    flyFrom: 'BOS',
    flyTo: 'LAX',
    price: 300,
    distance: 4193.6,
    duration: { departure: 27_000, return: 0, total: 27_000 },
    transfers: [],
    route: [first, second],
    ...changes,
  });
  const response = (changes, seats = { adults: 1 }) => ({
    data: [offer(changes)],
    best_results: [{ price: 300, duration: 27_000, sort: 'price' }],
    search_params: { seats: { children: 0, infants: 0, ...seats } },
    currency: 'GBP',
    time: 1,
  });

  test('reads both ways from `route`', async () => {
    const changes = { route: [first, second, back], price_dropdown: { base_fare: 280, fees: 20 } };
    expect(await read(response(changes), { ...WHEN, strict: true })).toMatchObject([
      {
        airline: 'XA',
        flightNumber: 'XA1 / XA2',
        departsAt: '2026-04-20T10:30:00.000Z',
        arrivesAt: '2026-04-20T18:00:00.000Z',
        returnsOn: '2026-04-27',
        totalPrice: 300,
        baseFare: 280,
        currency: 'GBP',
        flightClass: 'ECONOMY',
        stops: 1,
        duration: 390,
        totalTravelDuration: 450,
        distance: 4194,
        distanceUnit: 'km',
      },
    ]);
  });

  test('reads Skypicker’s times in seconds, and a bare offer’s currency', async () => {
    const seconds = (time) => Date.parse(`2026-04-20T${time}Z`) / 1000;
    const times = { dTime: seconds('06:30'), dTimeUTC: seconds('10:30'), aTimeUTC: seconds('16:50') };
    const route = [{ flyFrom: 'BOS', flyTo: 'LAX', airline: 'XA', price: 1, return: 0, ...times }];
    const old = offer({
      route,
      duration: undefined,
      fly_duration: '6h 20m',
      conversion: { EUR: 270, USD: 300 },
    });
    expect(await read([old], WHEN)).toMatchObject([
      {
        departsAt: '2026-04-20T10:30:00.000Z',
        arrivesAt: '2026-04-20T16:50:00.000Z',
        currency: 'USD',
        stops: 0,
      },
    ]);
  });

  test.each([
    [{}, { adults: 3 }, { totalPrice: 100 }],
    [{ fare: { adults: 140, infants: 20 } }, { adults: 2, infants: 1 }, { totalPrice: 140 }],
    [{ price_dropdown: { base_fare: 310, fees: -10 } }, undefined, { baseFare: null }],
    [{ technical_stops: 1 }, undefined, { stops: 2 }],
    [
      { technical_stops: 1, route: [{ ...first, following_technical_stop: true }, second] },
      undefined,
      { stops: 1 },
    ],
    [{ technical_stops: 1, route: [first, second, back] }, undefined, { stops: null, isNonstop: false }],
  ])('works out the fare and the stops (%#)', async (changes, seats, expected) => {
    expect(await read(response(changes, seats), WHEN)).toMatchObject([expected]);
  });

  test.each([
    [response({}, { adults: 1, children: 1 }), /one adult's fare/],
    [[offer({ deep_link: 'https://example.com/deep?passengers=2' })], /one adult's fare/],
    [[offer({ fare: { adults: 300 }, deep_link: 'https://example.com/?passengers=2' })], /one adult's fare/],
    [response({ route: [first, second, { ...back, flyFrom: 'SFO' }] }), /open-jaw/],
    [[{ price: 500, route: [offer(), offer()] }], /multi-city/],
    [response({ route: [{ ...first, vehicle_type: 'train' }] }), /a bus or a train/],
  ])('rejects with the cause (%#)', (value, cause) => expectRejected(value, cause));
});

describe('other JSON', () => {
  const trip = { from: 'BOS', to: 'LAX', airline: 'Example Air', departure: '2026-04-20 06:30' };
  const row = (changes = {}) => ({ ...trip, price: 200, ...changes });
  const own = (changes = {}) => row({ checked_at: SEEN, currency: 'USD', ...changes });

  test('takes a wrapper’s currency and time, wherever they stand', async () => {
    expect(
      await read({ fares: [row()], currency: 'CAD', meta: { timestamp_et: '2026-03-14 05:30' } }),
    ).toMatchObject([{ currency: 'CAD', recordedAt: SEEN }]);
  });

  test.each([
    own(),
    row({ date: '2026-03-14 09:30', price: undefined, price_usd: 200 }),
    { ...trip, query: { timestamp: SEEN }, price: { amount: 200, currency: 'USD' } },
  ])('prefers a row’s own (%#)', async (fare) => {
    const wrapper = {
      currency: 'EUR',
      scraped_at: '2026-03-20 08:00',
      origin: 'JFK',
      airline: 'Other',
      fares: [fare],
    };
    expect(await read(wrapper)).toMatchObject([
      { currency: 'USD', recordedAt: SEEN, airline: 'Example Air' },
    ]);
  });

  test.each([
    ['EUR', { price: '£66' }, [], 'GBP'],
    ['local', { price: '€66' }, [], 'EUR'],
    ['EUR', { price_gbp: 66 }, ['price=price_gbp'], 'GBP'],
    ['CAD', { price: '$66' }, [], 'CAD'],
  ])('beside a wrapper’s %s, reads the currency of %j', async (currency, price, map, expected) => {
    const saved = { currency, scraped_at: SEEN, fares: [row(price)] };
    expect(await read(saved, { map })).toMatchObject([{ totalPrice: 66, currency: expected }]);
  });

  test.each([
    { search_time: 1.4, fares: [row()] },
    { created_at: SEEN, fares: [row({ polled: '2026-03-01' })] },
    { created_at: SEEN, fares: [row({ polled: '03/01/2026 10:00' })] },
    { created_at: SEEN, fares: [row({ t: 1772323200 })] },
  ])('takes no time that is not sure (%#)', async (wrapper) => {
    await expect(load({ currency: 'USD', ...wrapper })).rejects.toThrow(/No column holds recordedAt/);
  });

  const search = (offers, more = {}) => ({
    scraped_at: SEEN,
    query: { origin: 'BOS', destination: 'LAX', departure_date: '2026-04-20', currency: 'USD', ...more },
    source: 'web',
    offers,
  });
  const brief = { source: 'Example Travel', airline: 'Example Air', departure_time: '06:30', price: 200 };

  test('reads searches that each list their offers', async () => {
    const searches = [
      search([]),
      search([brief]),
      search([{ ...brief, price: 350 }], { return_date: '2026-04-27' }),
    ];
    expect(await read(searches)).toMatchObject([
      { departsAt: '2026-04-20T10:30:00.000Z', recordedAt: SEEN, returnsOn: null },
      { totalPrice: 350, returnsOn: '2026-04-27' },
    ]);
  });

  test('asks what a lone `date` is beside the search’s departure date', async () => {
    const saved = search([{ date: '2026-03-01', airline: 'Example Air', price: 200 }]);
    await expect(load(saved)).rejects.toThrow(/No column holds departsAt, recordedAt/);
    expect(await read(saved, { map: ['recordedAt=date'] })).toMatchObject([
      { recordedAt: '2026-03-01T00:00:00.000Z', departsAt: '2026-04-20T04:00:00.000Z' },
    ]);
  });

  test.each([{ adults: 2 }, { adults: 1, children: 1 }])(
    'warns that a price may be for %j',
    async (party) => {
      const { warnings } = await load(search([brief], party));
      expect(warnings).toEqual([expect.stringMatching(/several travellers/)]);
    },
  );

  test('asks for the date of a search for a round trip', async () => {
    const type = { trip_type: 'round-trip' };
    await expectRejected(search([brief], type), /no return date.*--set returnsOn=DATE/);
    expect((await load(search([row()], type), { dryRun: true })).warnings).toEqual([
      expect.stringMatching(/--set returnsOn=DATE/),
    ]);
    expect(await read(search([brief], type), { set: ['returnsOn=2026-04-27'] })).toMatchObject([
      { returnsOn: '2026-04-27' },
    ]);
  });

  test('takes no return date from a one-way search', async () => {
    const saved = search([brief], { trip_type: 'one-way', return_date: '2026-04-27' });
    expect(await read(saved)).toMatchObject([{ returnsOn: null }]);
  });

  test('lists the wrapper’s keys for a flag that names no column, and reads none of them unasked', async () => {
    const saved = search([row({ changes: 1 }), row({ price: 210 })], { return_date: '2026-04-27' });
    await expect(load(saved, { map: ['returnsOn=return_date'] })).rejects.toThrow(
      /"wrapper\.query\.return_date"/,
    );
    expect(await read(saved, { map: ['stops=changes'] })).toMatchObject([
      { returnsOn: null },
      { returnsOn: null },
    ]);
  });

  test('names the flag that reads a route from a key', async () => {
    const saved = { 'BOS_LAX_2026-04-20': [own({ from: undefined, to: undefined })] };
    await expect(load(saved)).rejects.toThrow('--map route=wrapper.routeKey');
    expect(await read(saved, { map: ['route=wrapper.routeKey'] })).toMatchObject([{ totalPrice: 200 }]);
  });

  test('takes no parts of a total for fares, and no count for a price', async () => {
    const leg = (price) => ({ airline: 'Example Air', price });
    const parts = own({
      airline: undefined,
      price: undefined,
      total_price: 400,
      out: leg(150),
      back: leg(250),
    });
    await expect(load([parts])).rejects.toThrow(/No column holds airline/);
    const { query } = search();
    const counted = { ...query, airline: 'Example Air', scraped_at: SEEN, total: 1, fares: [brief] };
    expect(await read(counted)).toMatchObject([{ totalPrice: 200 }]);
  });

  test('gives no airports to lists of two directions', async () => {
    await expect(load({ ...search(), outbound: [brief], inbound: [brief] })).rejects.toThrow(
      /No column holds airportArrival/,
    );
  });

  test('names the flag for a return date that may not be the fares’', async () => {
    const saved = search([row()], { return_date: '2026-04-27' });
    const [, flag] = /--map (\S+)\./.exec((await load(saved, { dryRun: true })).warnings[0]);
    expect(await read(saved, { map: [flag] })).toMatchObject([{ returnsOn: '2026-04-27' }]);
  });

  test('leaves stops unknown for an empty list of transfers', async () => {
    const rows = [own({ transfers: [] }), own({ transfers: 1, price: 300 })];
    expect(await read(rows)).toMatchObject([{ stops: null }, { stops: 1 }]);
  });

  test('reads objects by id as rows', async () => {
    const fares = { first: own(), second: own({ price: 210 }), third: own({ price: undefined }) };
    expect(await load({ meta: { total: 3 }, fares })).toMatchObject({
      imported: 2,
      skipped: 1,
      warnings: [],
    });
  });

  test('counts an object by id that has no price, also before the first fare', async () => {
    const fares = { a1: own({ price: undefined }), a2: own(), a3: { ...trip, status: 'sold out' } };
    expect(await load(fares)).toMatchObject({ imported: 1, skipped: 2 });
  });

  test('names what it leaves out, and under --strict leaves out no list of prices', async () => {
    const saved = { cheapest: own(), fares: [own()], airlines: [{ code: 'XA' }, { code: 'XB' }] };
    expect(await load(saved, { strict: true })).toMatchObject({
      imported: 1,
      duplicates: 0,
      warnings: [expect.stringMatching(/"cheapest" \(1 object\), "airlines" \(2 objects\)/)],
    });
    const more = { ...saved, deals: [{ quote: { amount: 90 } }] };
    expect((await load(more)).warnings).toEqual([expect.stringMatching(/"deals"/)]);
    await expect(load(more, { strict: true })).rejects.toThrow(/--strict.*"deals" \(1 object\)/);
  });

  test('reads every list whose nested keys are mapped', async () => {
    const nested = (price) => ({ way: [own()], price });
    const map = ['from', 'to', 'airline', 'departure', 'checked_at', 'currency'].map(
      (key) => `${key}=way.0.${key}`,
    );
    const saved = { best: [nested(200)], others: [{ ...nested(210), layovers: [] }] };
    saved.best[0].way[0].price = saved.others[0].way[0].price = undefined;
    expect(await load(saved, { map, strict: true })).toMatchObject({ imported: 2, warnings: [] });
  });

  test('keeps a complete row whole, and names the prices within it', async () => {
    expect(await load([own({ others: [{ airline: 'Other', price: 250 }] })])).toMatchObject({
      imported: 1,
      warnings: [expect.stringMatching(/left out: "others"/)],
    });
  });

  test('shows the keys of a list that it does not know', async () => {
    await expect(load({ results: [{ a: 1, b: 2 }] })).rejects.toThrow(/"results" have the keys "a", "b"/);
  });

  test('passes over a stray comma in a wrapper, but not in a row', async () => {
    expect(await load(`{"fares": [${JSON.stringify(own())},],}`)).toMatchObject({ imported: 1 });
    await expect(load(`{"fares": [\n${JSON.stringify(own()).replace('}', ',}')}]}`)).rejects.toThrow(
      /line 2/,
    );
  });

  describe('too long to parse whole', () => {
    const many = Array.from({ length: 500 }, (_, index) =>
      row({ price: index + 1, notes: 'x'.repeat(2500) }),
    );
    const after = { currency: 'CAD', meta: { scraped_at: SEEN } };
    test.each([
      ['a list', { result: { fares: [...many, row({ to: 'XXQ' })] }, ...after }, 4004],
      ['an envelope in a list', [{ fares: [...many, row({ to: 'XXQ' })], ...after }], 4004],
      ['rows by id', { ...[...many, row({ to: 'XXQ' })], ...after }, 4002],
    ])('has its keys after %s, and its lines', async (_, value, line) => {
      const report = await load(value);
      expect(report).toMatchObject({ imported: 500, rejections: [expect.stringMatching(`^${line}: `)] });
      expect((await stored())[0]).toMatchObject({ currency: 'CAD', recordedAt: SEEN });
    });

    test('has every row under ids within ids, though few are looked at first', async () => {
      const group = (index) => ({ ...many.slice(index * 25, index * 25 + 25) });
      const fares = { ...Array.from({ length: 20 }, (_, index) => group(index)) };
      expect(await load({ fares, ...after })).toMatchObject({ imported: 500, warnings: [] });
    });

    test('can still be one row', async () => {
      expect(await read([own({ page: 'x'.repeat(1_500_000) })])).toMatchObject([{ totalPrice: 200 }]);
    });
  });
});
