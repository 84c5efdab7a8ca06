// Rows that need more than their cells read: cities, directions, durations, and files with no header.
import { beforeEach, describe, expect, test } from 'vitest';
import { useApp } from '../support/app.js';
import { workbook } from '../support/workbooks.js';
import { fare, flights, importFares } from './fares.js';

const app = useApp();
beforeEach(() => app.sql('truncate flights'));

const routes = async () =>
  (await app.sql(`select airport_departure || '-' || airport_arrival as route from flights order by id`)).map(
    ({ route }) => route,
  );
const between = (airportDeparture, airportArrival, changes = {}) =>
  fare({ airportDeparture, airportArrival, ...changes });
const onRoute = (route) => between(undefined, undefined, { route });

describe('a city', () => {
  test('with one main airport is that airport, and the warning says which', async () => {
    const { warnings } = await importFares(app, [
      between('Pune', 'JAIPUR'),
      between('Bangalore', 'Cochin'),
      between('bengaluru', 'New Delhi'),
      between('Zurich', 'Wroclaw'),
      between('London Heathrow', 'Dublin'),
      onRoute('Los Angeles - Tel Aviv'),
    ]);
    expect(await routes()).toEqual(['PNQ-JAI', 'BLR-COK', 'BLR-DEL', 'ZRH-WRO', 'LHR-DUB', 'LAX-TLV']);
    expect(warnings).toEqual([expect.stringMatching(/Pune as PNQ \(IN\).*--airport NAME=CODE/)]);
  });

  test.each([
    ['Manchester', 'MCO', /MAN \(GB\), MHT \(US\)/],
    ['Hyderabad', 'Karachi', /HDD \(PK\)/],
    ['Goa', 'DEL', /GOI \(IN\), GOX \(IN\), GOA \(IT\)/],
    ['DELHI', 'GOA', /--airport GOA=GOI/],
    ['Jordan', 'FRA', /could be JDN/],
  ])('is not guessed in %s to %s', async (from, to, help) => {
    expect((await importFares(app, [between(from, to)])).rejections).toEqual([expect.stringMatching(help)]);
  });

  test('is settled by --airport in every column', async () => {
    const rows = [between('London', 'BOS'), between('BOS', 'LONDON'), onRoute('NYC-London')];
    await importFares(app, rows, { airport: ['london=LGW', 'NYC=ewr'] });
    expect(await routes()).toEqual(['LGW-BOS', 'BOS-LGW', 'EWR-LGW']);
    await expect(importFares(app, rows, { airport: ['London=LON'] })).rejects.toThrow(/known IATA/);
  });

  test('gives way to the code in brackets after it', async () => {
    await importFares(app, [
      onRoute('Dallas/Fort Worth (DFW)-Boston (BOS)'),
      onRoute('London - Luton (LTN) to Paris (ORY)'),
    ]);
    expect(await routes()).toEqual(['DFW-BOS', 'LTN-ORY']);
  });

  test('gives way to the code in a route that agrees with it', async () => {
    await importFares(app, [
      between('London', 'Lyonn', { route: 'STN → AMS → LYS' }),
      between('Jaipur', 'Pune', { route: 'PNQ-JAI' }),
    ]);
    expect(await routes()).toEqual(['STN-LYS', 'JAI-PNQ']);
  });
});

describe('a direction column', () => {
  const legs = (name, ...words) => words.map((word) => between(undefined, undefined, { [name]: word }));
  const set = ['from=BOS', 'to=LAX'];

  test.each([
    ['Direction', 'OUT', 'BACK'],
    ['leg', 'return', 'departure'],
    ['trip_type', 'outbound', 'return'],
    ['kind', 'Outbound', 'Inbound'],
    ['direction', 'west', 'east'],
  ])('"%s" keeps --set from giving %s and %s the same airports', async (name, one, other) => {
    const rows = legs(name, one, other);
    await expect(importFares(app, rows, { set })).rejects.toThrow(`--where ${name}=${other}`);
    expect(await routes()).toEqual([]);
    const where = [`${name}=${one.toLowerCase()}`];
    expect(await importFares(app, rows, { set, where })).toMatchObject({ imported: 1, skipped: 1 });
    expect(await importFares(app, rows, { set: [...set, 'leg='] })).toMatchObject({ duplicates: 2 });
  });

  test.each(['direction', 'price_direction'])('is not the "%s" of the price', async (name) => {
    expect(await importFares(app, legs(name, 'up', 'down'), { set })).toMatchObject({ rejected: 0 });
  });

  test('gives a warning where the file’s own airports are the same both ways', async () => {
    const { warnings } = await importFares(app, [
      fare({ leg: 'out' }),
      fare({ leg: 'back', totalPrice: 90 }),
    ]);
    expect(warnings).toEqual([expect.stringMatching(/In 1 row.*other direction/)]);
  });

  test('of routes has its reverse rows rejected under --set', async () => {
    const report = await importFares(app, legs('direction', 'BOS-LAX', 'LAX-BOS'), { set });
    expect(report).toMatchObject({ imported: 1, rejections: [expect.stringMatching(/reverse/)] });
  });
});

test('--where takes any value given for a column, and every column', async () => {
  const rows = ['a1', 'b1', 'c1', 'a2'].map(([shop, seats], i) => fare({ shop, seats, totalPrice: i + 1 }));
  const report = await importFares(app, rows, { where: ['shop=a', 'Shop=B', 'seats!=2'] });
  expect(report).toMatchObject({ skipped: 2, warnings: [expect.stringMatching(/filtered out 2 rows/)] });
  expect(await flights(app, 'price')).toEqual([{ price: 1 }, { price: 2 }]);
  await expect(importFares(app, rows, { where: ['store=a'] })).rejects.toThrow(/no column is named "store"/);
});

describe('a plain duration', () => {
  const DURATIONS = 'duration layoverDuration totalTravelDuration';
  const arrivesAt = '2026-04-20T18:30Z';

  test.each([
    [{ stops: 0, duration: 400 }, [400, 0, 400]],
    [{ stops: 1, duration: 480 }, [null, null, 480]],
    [{ stops: '#REF!', duration: 480 }, [null, null, 480]],
    [{ route: 'BOS-ORD-LAX', duration: 480 }, [null, null, 480]],
    [{ stops: 1, duration: 480, arrivesAt }, [null, null, 480]],
    [{ stops: 1, duration: 480, arrivesAt, layover_time: 80 }, [400, 80, 480]],
    [{ stops: 1, duration: 400, arrivesAt }, [400, 80, 480]],
    [{ stops: 1, duration: 400, layoverDuration: 80 }, [400, 80, 480]],
    [{ stops: 1, air_time: 400 }, [400, null, null]],
    [{ stops: 0, duration: 400, air_time: 380 }, [400, 0, 400]],
    [{ stops: 1, duration: 400, totalTravelDuration: '' }, [400, null, null]],
    [{ stops: 'one', duration: 480 }, [null, null, 480]],
    [{ stops: '1-stop\n\tVia ORD', duration: 480 }, [null, null, 480]],
  ])('in %j', async (changes, expected) => {
    await importFares(app, [fare(changes)]);
    expect((await flights(app, DURATIONS)).map(Object.values)).toEqual([expected]);
  });

  test.each([
    ['a later row shows that it leaves out layovers', arrivesAt, 410],
    ['no row has an arrival', '', null],
  ])('with no arrival, where %s', async (_, later, duration) => {
    const rows = [fare({ stops: 1, duration: 410 }), fare({ stops: 1, duration: 400, arrivesAt: later })];
    expect(await importFares(app, rows)).toMatchObject({ imported: 2 });
    expect((await flights(app, 'duration'))[0]).toEqual({ duration });
  });
});

describe('an optional cell', () => {
  test.each([
    ['stops', { stops: '#DIV/0!' }],
    ['stops', { stops: 1.5 }],
    ['duration', { duration: 1e6 }],
    ['duration', { duration: '12.25' }],
    ['baseFare', { baseFare: 201 }],
    ['fees', { fees: 'some' }],
    ['flightClass', { flightClass: 'Deck' }],
    ['flightNumber', { flightNumber: '#REF!' }],
    ['arrivesAt', { arrivesAt: 'soon' }],
    ['arrivesAt', { arrivesAt: '2026-04-19 10:00' }],
    ['isNonstop', { isNonstop: true, stops: 2 }],
  ])('costs only %s in %j, except under --strict', async (field, changes) => {
    const rows = [fare(changes), fare({ ...changes, totalPrice: 199 })];
    await expect(importFares(app, rows, { strict: true })).rejects.toThrow(`--set ${field}= `);
    const { warnings } = await importFares(app, rows);
    expect(warnings).toEqual([
      expect.stringContaining(`In 2 rows (the first at line 1), ${field} was left out`),
    ]);
    expect(await flights(app, field)).toEqual([{ [field]: null }, { [field]: null }]);
    expect(await importFares(app, rows, { strict: true, set: [`${field}=`] })).toMatchObject({ rejected: 0 });
  });

  test('is not what --set gave', async () => {
    expect(await importFares(app, [fare()], { set: ['cabin=Deck'] })).toMatchObject({ rejected: 1 });
  });
});

test.each([
  ['11:30', '32h', '2026-04-21T18:30:00.000Z'],
  ['11:30 23 Apr', '8h', '2026-04-20T18:30:00.000Z'],
])('the arrival %s after %s is moved to its right day', async (arrival, duration, arrivesAt) => {
  const { warnings } = await importFares(app, [fare({ stops: 1, arrival, duration })]);
  expect(warnings).toEqual([expect.stringContaining('moved by whole days')]);
  expect(await flights(app, 'arrivesAt duration')).toEqual([{ arrivesAt, duration: null }]);
});

describe('a totals row', () => {
  const set = ['route=BOS-LAX', 'recordedAt=2026-03-14'];

  test('is no fare where --set gives all that it lacks', async () => {
    const file = 'airline,price_usd\nSum Air,200\nAverage price,200\n';
    expect(await importFares(app, file, { set: [...set, 'departsOn=2026-04-20'] })).toMatchObject({
      imported: 1,
      rejections: [expect.stringMatching(/^3: a totals row/)],
    });
  });

  test('does not hide that its column holds dates', async () => {
    const file = 'departure,departure_time,airline,price_usd\n2026-04-20,06:30,XA,200\nTotal,,,200\n';
    await importFares(app, file, { set });
    expect(await flights(app, 'departsAt')).toEqual([{ departsAt: '2026-04-20T10:30:00.000Z' }]);
  });
});

test('an arrival with no year follows its departure', async () => {
  await importFares(app, [fare({ departsAt: '2026-12-31 22:00', arrivesAt: '01:15 01 Jan' })]);
  expect(await flights(app, 'arrivesAt')).toEqual([{ arrivesAt: '2027-01-01T09:15:00.000Z' }]);
});

test('a fare seen after the date of its departure, at its airport, is stored with a warning', async () => {
  const rows = ['2026-04-21T03:59Z', '2026-04-21T04:00Z'].map((recordedAt) => fare({ recordedAt }));
  expect(await importFares(app, rows)).toMatchObject({
    imported: 2,
    warnings: [expect.stringMatching(/In 1 row.*seen after/)],
  });
});

describe('a file with no header', () => {
  const map = ['route=1', 'departsAt=2', 'recordedAt=3', 'price=4'];
  const set = ['airline=Example Air', 'currency=USD'];
  const line = (price, last = '') => `BOS-LAX,2026-04-20 06:30,2026-03-14 09:30,${price},${last}\n`;

  test.each([
    ['values that are also names or positions', line(1) + line(2, 'direct') + line(3, 4), 0],
    ['a title', `My fares\n${line(1)}${line(2)}${line(3)}`, 0],
    ['semicolons', (line(1) + line(2) + line(3)).replaceAll(',', ';').replaceAll(';\n', ',00;\n'), 0],
    ['a totals row', `${line(1)}${line(2)}${line(3)}Total,,,6,\n`, 1],
    ['a header of unknown names after all', `a,b,c,d,e\n${line(1)}${line(2)}${line(3)}`, 0],
  ])('is read by position, with %s', async (_, text, rejected) => {
    expect(await importFares(app, text, { map, set })).toMatchObject({ imported: 3, rejected });
    expect(await flights(app, 'price')).toEqual([{ price: 1 }, { price: 2 }, { price: 3 }]);
  });

  test('may be a workbook', async () => {
    const rows = [1, 2].map((price) => ['BOS-LAX', '2026-04-20 06:30', '2026-03-14 09:30', price]);
    expect(await importFares(app, workbook({ Fares: rows }), { map, set })).toMatchObject({ imported: 2 });
  });

  test('is told how', async () => {
    await expect(importFares(app, line(1))).rejects.toThrow(/no header.*--map route=1\n.*1 "BOS-LAX", 2 /s);
  });

  test('is not one whose columns pandas numbered from 0', async () => {
    const numbered = ['route=0', 'departsAt=1', 'recordedAt=2', 'price=3'];
    await importFares(app, `0,1,2,3,4\n${line(200)}`, { map: numbered, set });
    expect(await flights(app)).toMatchObject([fare()]);
  });
});
