import { beforeEach, expect, test } from 'vitest';
import { Rejections } from '#app/flights/import/rejections.js';
import { RowError } from '#app/flights/import/row-error.js';
import { useApp } from '../support/app.js';
import { airside } from '../support/cli.js';
import { fare, importFares } from './fares.js';

const app = useApp();
beforeEach(() => app.sql('truncate flights'));

const HEADER = 'seen,from,to,airline,departure,price_usd\n';
const line = (from, to, price = 200) => `2026-03-14,${from},${to},Example Air,2026-04-20 06:30,${price}\n`;

test('the command groups rejections by cause, and its flags then settle them', async () => {
  const rows = [1, 2, 3, 4].flatMap((price) => [
    line('London', 'BOS', price),
    line('BOS', 'New York', price),
  ]);
  const input = `${HEADER}${rows.join('')}${line('BOS', 'LAX')}Total,,,,,220\n`;
  const run = (...flags) => airside(['flights', 'import', '-', ...flags], app.environment, { input });

  const { code, stderr } = await run();
  expect(code).toBe(2);
  expect(stderr.trim().split('\n')).toEqual([
    '8 rows rejected: a place does not name one airport for certain.',
    '  Line 2: "London"; Line 3: "New York"; Line 4: "London"; and 5 more.',
    expect.stringMatching(/"London" could be LHR, LGW.*--airport London=LHR/),
    expect.stringMatching(/--airport 'New York=JFK'/),
    'Line 11 rejected: a totals row is not a fare ("Total").',
    "  Leave it out with --where 'seen!=Total'.",
  ]);
  expect(
    await run('--airport', 'London=LHR', '--airport', 'New York=JFK', '--where', 'seen!=Total'),
  ).toMatchObject({
    code: 0,
    stdout: 'Imported 8, duplicates 1, skipped (no fare) 0, skipped (by --where) 1, rejected 0.\n',
  });
});

test('the report stays short however many causes and values there are', () => {
  const rejections = new Rejections();
  for (let i = 0; i < 5000; i++) {
    rejections.add(
      i,
      new RowError('bad', { kind: `cause ${i % 100}`, example: `${i}`, help: [`Try ${i}.`] }),
    );
  }
  const { messages } = rejections;
  expect(messages.reduce((sum, message) => sum + parseInt(message), 0)).toBe(5000);
  expect(messages).toHaveLength(31);
  expect(Math.max(...messages.map((message) => message.split('\n').length))).toBe(23);
});

/** The flags in a message, with its placeholders filled in. Of flags that "or" joins, the last is taken. */
function flagsIn(message, values) {
  const flags = { map: [], set: [], where: [], airport: [] };
  const lastChoices = message.replace(/--\w+ \S+,? or (give one with )?/g, '');
  for (const [, name, quoted, bare] of lastChoices.matchAll(
    /--(map|set|where|airport) (?:'(.*?)'|([^\s,]+))/g,
  )) {
    const argument = quoted ?? bare.replace(/\.$/, '');
    flags[name].push(argument.replace(/(?<=[=.])(CODE|DATE|NAME|VALUE|KEY|COLUMN)$/, () => values.shift()));
  }
  return flags;
}

const NO_AIRPORTS = { airportDeparture: undefined, airportArrival: undefined };

test.each([
  [{ airline: undefined, recordedAt: undefined, currency: undefined }, ['2026-03-14', 'Example Air', 'EUR']],
  [{ airline: '', departsAt: '' }, ['2026-04-20', 'Example Air']],
  [{ airline: { ref: 'XA' } }, ['ref']],
  [{ airportArrival: 'Lost Field' }, ['LAX']],
  [{ airportDeparture: 'Paris', airportArrival: 'Milan' }, []],
  [{ ...NO_AIRPORTS, route: 'LON-NYC' }, []],
  [{ ...NO_AIRPORTS, route: 'my holiday' }, ['BOS', 'LAX']],
  [{ ...NO_AIRPORTS, 'Trip Direction': 'going' }, ['BOS', 'LAX']],
  [{ departsAt: '06:30' }, ['2026-04-20']],
  [{ currency: undefined, totalPrice: '200 kr' }, []],
  [{ currency: 'dollars' }, ['USD']],
  [{ totalPrice: '€200' }, []],
  [{ fees: '€20' }, []],
  [{ trip_type: 'round trip' }, ['2026-04-27']],
  [{ trip_type: 'round trip', return_date: 'later' }, ['2026-04-27']],
  [{ nights: 'a week' }, []],
  [{ recordedAt: '2026-03-14 09:30', recordedZone: 'Chicago' }, []],
])('the flags that are suggested for %j work', async (changes, values) => {
  const rows = [fare(changes)];
  const message = await importFares(app, rows).then(
    ({ rejections }) => rejections.join(),
    (error) => error.message,
  );
  expect(await importFares(app, rows, flagsIn(message, values)), message).toMatchObject({ imported: 1 });
  expect(message).toContain('--');
});

test('dates that conflict suggest only the orders that they are in', async () => {
  const rows = ['25/04/2026', '04/25/2026', '03/04/2026'].map((departsAt) => fare({ departsAt }));
  await expect(importFares(app, rows)).rejects.toThrow(/Pass --date-order dmy or --date-order mdy\.$/);
});

test.each([
  ['Grand total:,,,,,400', /a totals row is not/],
  [',,,Sum,,400', /a totals row is not/],
  ['TOTAL,400', /a totals row is not/],
  [',,,,,400', /such as a totals row/],
  ['Total,BOS,LAX,Example Air,2026-04-20,400', /not a valid date/],
])('%s is rejected as what it is', async (last, cause) => {
  const { rejections } = await importFares(app, HEADER + line('BOS', 'LAX') + last);
  expect(rejections).toEqual([expect.stringMatching(cause)]);
});
