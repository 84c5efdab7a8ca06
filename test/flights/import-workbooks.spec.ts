import { beforeEach, expect, test } from 'vitest';
import { useApp } from '../support/app.js';
import { airside } from '../support/cli.js';
import { formatted, raw, serial, workbook } from '../support/workbooks.js';
import { importFares } from './fares.js';

const app = useApp();
beforeEach(() => app.sql('truncate flights'));

const header =
  'scraped_at,route,airline,flight_date,departure_time,arrival_time,duration,price,refundable,stops';
const csv = `${header}
2026-03-08 02:15:07,BOS-LAX,Example Air,2026-04-20,09:15,12:40,385,€1234.50,true,0
2026-03-09 00:00:00,BOS-LAX,Example Air,2026-04-20,21:50,00:45,355,KWD 61.125,false,
2026-03-09 00:00:00,BOS-SYD,Example Air,2026-04-21,,,1630,CAD 980,,2
`;
const seen = (time) => formatted(serial(time), 22);
const date = (day) => formatted(serial(`${day}T00:00`), 14);
const clock = (hours, minutes, format = 20) => formatted(hours / 24 + minutes / 1440, format);
const rows = [
  [
    seen('2026-03-08T02:15:07'),
    'BOS-LAX',
    'Example Air',
    date('2026-04-20'),
    clock(9, 15),
    clock(12, 40),
    clock(6, 25),
    formatted(1234.5, '#,##0.00 [$€-407]'),
    true,
    0,
  ],
  [
    seen('2026-03-09T00:00'),
    'BOS-LAX',
    'Example Air',
    date('2026-04-20'),
    clock(21, 50),
    clock(24, 45),
    355,
    formatted(61.125, '[$KWD] 0.000'),
    false,
  ],
  [
    seen('2026-03-09T00:00'),
    'BOS-SYD',
    'Example Air',
    date('2026-04-21'),
    null,
    null,
    clock(27, 10, '[h]:mm'),
    formatted(980, '[$$-1009]0'),
    null,
    raw('n', '<f>1+1</f><v>2</v>'),
  ],
];
const names = header.split(',');

test('a workbook on standard input and the CSV of its table give the same observations', async () => {
  const input = workbook({ Copy: [names, rows[0]], Fares: [['My fares'], [], names, ...rows] });
  // Far from UTC, and with a half-hour offset.
  const environment = { ...app.environment, TZ: 'America/St_Johns' };
  const { code, stdout } = await airside(['flights', 'import', '-', '--sheet', 'Fares'], environment, {
    input,
  });
  expect({ code, stdout }).toEqual({ code: 0, stdout: expect.stringContaining('Imported 3') });
  expect(await importFares(app, csv)).toMatchObject({ imported: 0, duplicates: 3 });
});

test('a sheet that is left out is named, with a flag that reads it', async () => {
  const file = workbook({ March: [names, rows[0]], April: [names, [], rows[1], rows[2].with(1, 'BOS-QQQ')] });
  await expect(importFares(app, file, { strict: true })).rejects.toThrow(/--sheet.*"April"/s);
  expect(await importFares(app, file)).toMatchObject({
    imported: 1,
    warnings: [expect.stringMatching(/not "April". --sheet NAME/)],
  });
  expect(await importFares(app, file, { sheet: 'April' })).toMatchObject({
    imported: 1,
    rejections: [expect.stringMatching(/^4: .*QQQ/)],
  });
});

test('a duration in bare days is left out, and not stored as 0 minutes', async () => {
  const { warnings } = await importFares(app, workbook({ Fares: [names, rows[2].with(6, 0.267)] }));
  expect(warnings.join()).toContain('format the cell as [h]:mm');
  expect(await app.sql('select duration, total_travel_duration from flights')).toEqual([
    { duration: null, total_travel_duration: null },
  ]);
});

test('a refusal of the visible sheet names the hidden one', async () => {
  const summary = [
    ['route', 'price'],
    ['BOS-LAX', 1],
  ];
  const file = workbook({ Summary: summary, Data: [names, ...rows] }, { hidden: ['Data'] });
  await expect(importFares(app, file)).rejects.toThrow('not "Data" (hidden)');
  expect(await importFares(app, file, { sheet: 'Data' })).toMatchObject({ imported: 3 });
});
