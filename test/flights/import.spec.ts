import { beforeEach, describe, expect, test } from 'vitest';
import { useApp } from '../support/app.js';
import { fare, FIELDS, flights, importFares } from './fares.js';

const app = useApp();
beforeEach(() => app.sql('truncate flights'));

const HEADER = 'timestamp,origin,destination,airline,departure,arrival,price_usd\n';
const row = ({
  seen = '2026-03-14 09:30',
  to = 'LAX',
  departs = '2026-04-20 06:30',
  arrives = '',
  price = '200',
}) => `${seen},BOS,${to},Example Air,${departs},${arrives},${price}\n`;
const csv = (...rows) => HEADER + rows.map(row).join('');
const filler = Array.from({ length: 12_000 }, (_, i) => ({ price: String(i + 1) }));
const stored = async () => (await app.sql('select count(*)::int from flights'))[0].count;

describe('layouts', () => {
  test('every field of Flight comes back as it went in, and as a duplicate', async () => {
    const full = fare({
      airline: 'Aér \\N "Quote", Ltd',
      flightNumber: '007',
      recordedAt: '2026-03-14T09:30:05.012Z',
      arrivesAt: '2026-04-20T18:00:00.000Z',
      totalPrice: 248.6,
      baseFare: 217.67,
      fees: 30.93,
      flightClass: 'PREMIUM_ECONOMY',
      isNonstop: false,
      stops: 1,
      distance: 2611,
      distanceUnit: 'mi',
      duration: 400,
      layoverDuration: 50,
      totalTravelDuration: 450,
      baggagePolicy: ['One "small", {soft} bag\\', 'NULL'],
      refundable: true,
      ticketChangesAllowed: false,
      canSelectSeat: true,
      boarding: 'Group 2',
      firstBagFee: 0,
      additionalFeePerBag: 40.5,
    });
    await importFares(app, [full]);
    expect(await flights(app)).toEqual([full]);

    const cell = (value) =>
      `"${(Array.isArray(value) ? JSON.stringify(value) : String(value)).replaceAll('"', '""')}"`;
    const asCsv = `${Object.keys(full)}\n${Object.values(full).map(cell)}`;
    expect(await importFares(app, asCsv)).toMatchObject({ imported: 0, duplicates: 1 });
    const answer = JSON.stringify({ data: { flights: await flights(app, `id price ${FIELDS}`) } });
    expect(await importFares(app, answer)).toMatchObject({ imported: 0, duplicates: 1 });
  });

  test.each([
    ['True', 'False', 'PT8H'],
    ['TRUE', 'FALSE', '0.08:00:00'],
  ])('Expedia, spelled %s', async (yes, no, duration) => {
    const text = [
      'searchDate,flightDate,startingAirport,destinationAirport,travelDuration,isBasicEconomy,isRefundable,isNonStop,baseFare,totalFare,totalTravelDistance,segmentsDepartureTimeRaw,segmentsArrivalTimeRaw,segmentsArrivalAirportCode,segmentsDepartureAirportCode,segmentsAirlineName,segmentsDurationInSeconds,segmentsCabinCode',
      `2023-05-02,2023-06-01,BOS,LAX,${duration},${no},${yes},${no},100.1,130.3,None,2023-06-01T06:00:00.000-04:00||2023-06-01T09:00:00.000-05:00,2023-06-01T07:30:00.000-05:00||2023-06-01T11:00:00.000-07:00,ORD||ONT,BOS||ORD,Example Air||Sample Jet,9000||14400,coach||first`,
      `2023-05-02,2023-06-01,BOS,LAX,${duration},${yes},${no},${yes},80,99,2600,2023-06-01T06:00:00.000-04:00,2023-06-01T11:00:00.000-07:00,LAX,BOS,Example Air,28800,coach`,
    ].join('\n');
    await importFares(app, text);
    expect(await flights(app)).toMatchObject([
      { flightClass: 'SAVER', stops: 0, distance: 2600, distanceUnit: 'miles', layoverDuration: 0 },
    ]);
    expect(await flights(app, FIELDS, '', ['BOS', 'ONT'])).toMatchObject([
      {
        airline: 'Example Air / Sample Jet',
        recordedAt: '2023-05-02T00:00:00.000Z',
        departsAt: '2023-06-01T10:00:00.000Z',
        currency: 'USD',
        fees: 30.2,
        flightClass: 'FIRST',
        refundable: true,
        stops: 1,
        distance: null,
        duration: 390,
        layoverDuration: 90,
        totalTravelDuration: 480,
      },
    ]);
  });

  test.each([
    'Date;Time;Route;Carrier;Flight Date;Dep. Time;Fare (€)\n14.03.2026;09:30;BOS → LAX;Example Air;20.04.2026;06:30;1.200,50',
    'Checked At,Departure,Arrival,Airline,Date,Time,Price\n"Mar 14, 2026 9:30 AM",Boston (BOS),lax,Example Air,20APR26,6:30am,"€1,200.50"',
    'SCRAPED_AT\tFROM\tTO\tAIRLINE\tDEPARTURE_UTC\tPRICEEUR\n1773480600\tBOS\tLAX\tExample Air\t2026-04-20 10:30\t1200.5',
  ])('a tracker’s own names (%#)', async (text) => {
    await importFares(app, text);
    expect(await flights(app)).toMatchObject([fare({ totalPrice: 1200.5, currency: 'EUR' })]);
  });

  test('--map and --set cover the rest', async () => {
    const text =
      'when,origin,destination,departure,price,paid\n2026-03-14 09:30,BOS,LAX,2026-04-20 06:30,1,200';
    await expect(importFares(app, text)).rejects.toThrow(
      /No column holds recordedAt, airline, currency.*--map/s,
    );
    await importFares(app, text, {
      map: ['recordedAt=When', 'price=paid'],
      set: ['airline=Example Air', 'currency=usd'],
    });
    expect(await flights(app)).toMatchObject([fare()]);
  });
});

describe('rows', () => {
  test('are imported, duplicates, skipped or rejected with line and cause', async () => {
    const text = csv(
      {},
      { price: '200.00' },
      { price: '201' },
      { price: '' },
      { to: 'QQQ' },
      { departs: '2026-02-30 06:30' },
      { price: '-5' },
      { price: '12,50' },
      { price: '€9' },
      { departs: '2026-03-08 02:30' },
      { to: 'BOS' },
    );
    expect(await importFares(app, text)).toEqual({
      imported: 2,
      duplicates: 1,
      skipped: 1,
      rejected: 7,
      warnings: [],
      rejections: [
        /^6: destination: "QQQ"/,
        /^7: departure: "2026-02-30 06:30"/,
        /^8: Total price must be more than 0/,
        /^9: the row has 8 cells/,
        /^10: totalPrice is in EUR/,
        /^11: .*does not exist at BOS/,
        /^12: .*differ/,
      ].map((pattern) => expect.stringMatching(pattern)),
    });
    expect(await importFares(app, text)).toMatchObject({ imported: 0, duplicates: 3 });
  });

  test('that PostgreSQL could not store cost only themselves', async () => {
    const bad = [{ airline: 'a\0b' }, { totalPrice: 1e20 }, { recordedAt: '9999-01-01' }];
    expect(await importFares(app, [...bad, {}].map(fare))).toMatchObject({
      imported: 1,
      rejected: bad.length,
    });
  });

  test('an overnight arrival is put right, and a departure with no time keeps its date', async () => {
    const { warnings } = await importFares(
      app,
      csv(
        { departs: '2026-04-20 21:50', arrives: '2026-04-20 00:45' },
        { departs: '2026-04-20 21:51', arrives: '12:46 AM' },
        { departs: '2026-04-20 21:52', arrives: '2026-04-21T??:??' },
        { departs: '2026-04-20', arrives: '2026-04-20' },
      ),
    );
    expect(await flights(app, 'departsAt arrivesAt', 'departsOn: "2026-04-20"')).toEqual([
      { departsAt: '2026-04-21T01:50:00.000Z', arrivesAt: '2026-04-21T07:45:00.000Z' },
      { departsAt: '2026-04-21T01:51:00.000Z', arrivesAt: '2026-04-21T07:46:00.000Z' },
      { departsAt: '2026-04-21T01:52:00.000Z', arrivesAt: null },
      { departsAt: '2026-04-20T04:00:00.000Z', arrivesAt: null },
    ]);
    expect(warnings).toEqual([
      expect.stringMatching(/line 2.*next day/),
      expect.stringMatching(/line 5.*midnight/),
    ]);
  });

  test('two imports at once, in opposite orders, store each row once', async () => {
    const reports = await Promise.all(
      [filler, filler.toReversed()].map((rows) => importFares(app, csv(...rows))),
    );
    expect(reports[0].imported + reports[1].imported).toBe(filler.length);
    expect(await stored()).toBe(filler.length);
  });
});

describe('ambiguity', () => {
  const doubtful = { departs: '03/04/2026 06:30', price: '"1,234"' };
  const april = () => flights(app, 'price', 'departsOn: "2026-04-03"');

  test('is settled by a row far below', async () => {
    await importFares(app, csv(doubtful, ...filler, { departs: '25/04/2026 06:30', price: '9.50' }));
    expect(await april()).toEqual([{ price: 1234 }]);
  });

  test('is refused with the flag that settles it', async () => {
    await expect(importFares(app, csv(doubtful))).rejects.toThrow(/Line 2: "03\/04\/2026.*--date-order dmy/);
    await expect(importFares(app, csv(doubtful), { dateOrder: 'dmy' })).rejects.toThrow(/--decimal point/);
    await importFares(app, csv(doubtful), { dateOrder: 'dmy', decimal: 'point' });
    expect(await april()).toEqual([{ price: 1234 }]);
  });

  test.each([
    ['a late contradiction', { departs: '04/25/2026 06:30' }, /Line 12004: .*different ways/],
    ['a late open quote', { price: '"5' }, /Line 12004: a quote/],
  ])('%s leaves no rows behind', async (_, last, message) => {
    const text = csv({ departs: '25/04/2026 06:30' }, { departs: '03/04/2026 06:30' }, ...filler, last);
    await expect(importFares(app, text)).rejects.toThrow(message);
    expect(await stored()).toBe(0);
  });

  test('a currency is never made up', async () => {
    const priced = (totalPrice, changes = {}) => [fare({ currency: undefined, totalPrice, ...changes })];
    await expect(importFares(app, priced(5))).rejects.toThrow(/no currency.*--set currency=/);
    await expect(importFares(app, priced('5 kr'))).rejects.toThrow(/SEK or NOK/);
    await expect(importFares(app, priced('$5', { airportDeparture: 'YYZ' }))).rejects.toThrow(/USD or CAD/);
    expect((await importFares(app, priced('$5'))).warnings).toEqual([expect.stringMatching(/read as USD/)]);
  });

  test('a duration in hours or seconds is not taken for minutes', async () => {
    const timed = (changes) => fare({ arrivesAt: '2026-04-20T17:00:00Z', ...changes });
    const { warnings } = await importFares(app, [timed({ duration: 6.5 }), timed({ duration: 23_400 })]);
    expect(warnings).toEqual([expect.stringMatching(/In 2 rows.*is not minutes/)]);
    await importFares(app, [timed({ 'Duration (h)': 6.5 })]);
    expect(await flights(app, 'duration')).toEqual([{ duration: null }, { duration: 390 }]);
  });

  test('JSON rows may spell a key differently, but not hide a currency that way', async () => {
    const spelled = (...keys) =>
      keys.map((key, i) => fare({ totalPrice: undefined, currency: undefined, [key]: i + 1 }));
    await expect(importFares(app, spelled('price_usd', 'price_eur'))).rejects.toThrow(/--map/);
    expect(await importFares(app, spelled('price_usd', 'fare_usd'))).toMatchObject({ imported: 2 });
  });

  test('two equally good columns need --map', async () => {
    const text = [fare({ totalPrice: undefined, currency: undefined, price_usd: 1, price_eur: 2 })];
    await expect(importFares(app, text)).rejects.toThrow(/--map totalPrice=/);
    await importFares(app, text, { map: ['totalPrice=price_eur'] });
    expect(await flights(app, 'price currency')).toEqual([{ price: 2, currency: 'EUR' }]);
  });
});
