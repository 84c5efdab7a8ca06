// Files in the styles that scrapers, fare APIs and spreadsheets write, with invented values.
import { beforeEach, describe, expect, test } from 'vitest';
import { useApp } from '../support/app.js';
import { fare, flights, importFares } from './fares.js';

const app = useApp();
beforeEach(() => app.sql('truncate flights'));

const SEEN = '2026-03-14 09:30';
const REST = { from: 'BOS', to: 'LAX', airline: 'Example Air', price_usd: 200 };
const tracked = (changes) => ({ checked_at: SEEN, ...REST, departure: '2026-04-20 06:30', ...changes });

async function read(content, flags?) {
  expect((await importFares(app, content, flags)).rejections).toEqual([]);
  return flights(app);
}

describe('the same fare', () => {
  test.each([
    ['a date under "departure", and its time', { departure: '2026-04-20', departure_time: '6:30 AM' }],
    ['a written date under "departure"', { departure: 'April 20, 2026', dep_time: 630 }],
    ['a bare "time" after the flight’s date', { departure: '2026-04-20', time: '06:30' }],
    [
      'a time on pandas’ placeholder date',
      { departure: '2026-04-20 00:00:00', dep_time: '1900-01-01 06:30:00' },
    ],
    ['a date with a weekday and no year', { departure: '6:30 AM on Mon, Apr 20' }],
    ['a local time that ends in Z', { departure: undefined, local_departure: '2026-04-20T06:30:00.000Z' }],
    ['a departure in another region’s time', { departure: '2026-04-20 03:30 PT' }],
    ['an observation in ET', { checked_at: '2026-03-14 05:30 ET' }],
    ['an observation in CET', { checked_at: '14.03.2026 10:30 (CET)' }],
    ['an observation in an IANA zone', { checked_at: '2026-03-14 10:30 Europe/Berlin' }],
    ['a zone in the header', { checked_at: undefined, timestamp_et: '2026-03-14 05:30' }],
    ['a zone in the next column', { checked_at: undefined, ts: '2026-03-14 18:30', tz: 'Asia/Tokyo' }],
    [
      'a bare "time" after the search’s date',
      { checked_at: undefined, search_date: '2026-03-14', time: '9:30' },
    ],
    ['a file name’s timestamp', { checked_at: '20260314-0930' }],
    ['a price in cents', { price_usd: undefined, price_usd_cents: 20_000 }],
    ['a list of airlines', { airline: ['Example Air', 'Example Air'] }],
    ['a Python list of airlines', { airline: "['Example Air']" }],
    ['an airport with its name', { from: 'BOS - Boston Logan' }],
    ['a source that is no airport', { from: undefined, to: undefined, source: 'API', route: 'BOS-LAX' }],
  ])('from %s', async (_, changes) => {
    expect(await read([tracked(changes)])).toMatchObject([fare()]);
  });

  test('from a collector’s own clock', async () => {
    const set = ['recordedZone=America/Chicago'];
    expect(await read([tracked({ checked_at: '2026-03-14 04:30' })], { set })).toMatchObject([fare()]);
  });

  test('from a German spreadsheet', async () => {
    const text =
      'Stand;Von;Nach;Fluggesellschaft;Flugdatum;Abflug;Preis;Währung\n14.03.2026 09:30;BOS;LAX;Example Air;20.04.2026;06:30 Uhr;200,00;USD';
    expect(await read(text, { map: ['recordedAt=Stand'] })).toMatchObject([fare()]);
  });
});

test('a Google Flights scrape, over New Year', async () => {
  const text = [
    ',Access Date,Origin,Destination,Airline(s),Departure,Arrival,Stops,Price ($)',
    '0,2026-12-20,BOS,LAX,Example Air,"9:50 PM on Thu, Dec 31","1:05 AM on Fri, Jan 1",Unknown,$249',
    '1,2026-12-21,BOS,LAX,Example Air,"6:00 AM on Sat, Jan 2",,1 stop in ORD,$199',
    '2,2026-12-21,BOS,LAX,Example Air,"7:00 AM on Sat, Jan 2",,0,Price unavailable',
  ].join('\n');
  expect(await read(text)).toMatchObject([
    { departsAt: '2027-01-01T02:50:00.000Z', arrivesAt: '2027-01-01T09:05:00.000Z', stops: null },
    { departsAt: '2027-01-02T11:00:00.000Z', stops: 1 },
  ]);
});

describe('JSON', () => {
  test('has its nested values recognised', async () => {
    const row = {
      ts: SEEN,
      route: { from: 'BOS', to: 'LAX' },
      airline: { code: 'XA', name: 'Example Air' },
      flight: { number: 'XA 1', departure: '2026-04-20 06:30' },
      price: { amount: 200, currency: 'USD' },
    };
    expect(await read([{ ...row, price: null }, row])).toMatchObject([fare({ flightNumber: 'XA 1' })]);
  });

  test('in Amadeus’ style runs from the first segment to the last', async () => {
    const end = (iataCode, time) => ({ iataCode, at: `2026-04-20T${time}:00` });
    const segments = [
      { departure: end('BOS', '06:30'), arrival: end('ORD', '08:00'), carrierCode: 'XA' },
      { departure: end('ORD', '09:00'), arrival: end('LAX', '11:00'), carrierCode: 'XA' },
    ];
    const offer = {
      source: 'GDS',
      itineraries: [{ segments }],
      price: { currency: 'USD', total: '200.00', base: '170.00' },
    };
    expect(await read(JSON.stringify({ data: [offer] }), { set: [`recordedAt=${SEEN}`] })).toMatchObject([
      fare({ airline: 'XA', arrivesAt: '2026-04-20T18:00:00.000Z', fees: 30 }),
    ]);
  });

  test('in SerpApi’s style is mapped by dotted names', async () => {
    const leg = (from, to, time) => ({
      departure_airport: { id: from, time: `2026-04-20 ${time}` },
      arrival_airport: { id: to },
      airline: 'Example Air',
    });
    const offer = {
      flights: [leg('BOS', 'ORD', '06:30'), leg('ORD', 'LAX', '09:00')],
      layovers: [{ id: 'ORD' }],
      price: 200,
    };
    const map = [
      'from=flights.0.departure_airport.id',
      'to=flights.last.arrival_airport.id',
      'departsAt=flights.0.departure_airport.time',
      'airline=flights.0.airline',
    ];
    const text = JSON.stringify({ best_flights: [offer], other_flights: [{ ...offer, price: 210 }] });
    expect(await read(text, { map, set: [`recordedAt=${SEEN}`, 'currency=USD'] })).toMatchObject([
      fare({ stops: 1 }),
      { totalPrice: 210 },
    ]);
  });

  test('may bring a required or a mapped key far below', async () => {
    const rows = (late) => [...Array(1000).fill(tracked({ price_usd: undefined })), tracked(late)];
    expect(await importFares(app, rows({}))).toMatchObject({ imported: 1, skipped: 1000 });
    const map = ['price=paid_usd'];
    expect(await importFares(app, rows({ paid_usd: 7 }), { map })).toMatchObject({ imported: 1 });
    expect(await flights(app, 'price')).toEqual([{ price: 200 }, { price: 7 }]);
    await expect(importFares(app, rows({ price_usd: undefined }))).rejects.toThrow(
      /No column holds totalPrice/,
    );
  });
});

test.each([
  [{ from: 'NYC' }, /"NYC" could be JFK, EWR, LGA.*--airport NYC=JFK/],
  [{ from: undefined, to: undefined, route: 'BOS-LAX / SFO-JFK' }, /is not a route/],
  [{ airline: { ref: 5 } }, /is an object.*--map airline=airline\.KEY/],
  [{ checked_at: '2026-03-14 09:30 CST' }, /ambiguous time zone/],
  [{ departure: '6:30 AM on Fri, Apr 20' }, /not a date in or around 2026/],
  [{ departure: '06:30' }, /--map departsOn=/],
])('%j is rejected with its cause', async (changes, cause) => {
  expect((await importFares(app, [tracked(changes)])).rejections).toEqual([expect.stringMatching(cause)]);
});
