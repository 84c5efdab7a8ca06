import fc from 'fast-check';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { UsageError } from '#app/platform/errors/usage-error.js';
import { TableFile } from '#app/platform/files/table-file.js';
import { EPOCH_1900, serialToText } from '#app/platform/files/workbook/serial-dates.js';
import { parseXml } from '#app/platform/files/workbook/xml.js';
import { scratchFolder } from '../support/cli.js';
import { formatted, links, raw, serial, workbook, workbookParts, zip } from '../support/workbooks.js';

const SHEET = 'xl/worksheets/sheet1.xml';
const STRINGS = 'xl/sharedStrings.xml';
const people = [
  ['name', 'city'],
  ['Ann', 'Oslo'],
];
const parts = workbookParts({ People: people });

async function read(content, sheet?) {
  const path = join(scratchFolder(), 'table');
  writeFileSync(path, content);
  const file = await TableFile.open(path, { sheet, isColumn: (name) => ['name', 'city'].includes(name) });
  try {
    const rows = [];
    for await (const batch of file.batches()) rows.push(...batch);
    return {
      rows,
      cells: rows.map(({ cells }) => cells),
      warnings: file.warnings,
      isPartial: file.isPartial,
    };
  } finally {
    await file.close();
  }
}

async function readCell(cell, settings?) {
  const { cells, warnings } = await read(workbook({ One: [people[0], [cell, 'Oslo']] }, { settings }));
  return { value: cells[0][0], warnings };
}

describe('a cell', () => {
  const day = serial('2026-04-20T00:00');

  test.each([
    [day, 14, '2026-04-20'],
    [day, 31, '2026-04-20'],
    [day, 22, '2026-04-20 00:00:00'],
    [day, '[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy', '2026-04-20'],
    [day + 0.25, 'DD/MM/YYYY', '2026-04-20 06:00:00'],
    [day + 0.25, 'h:mm', '2026-04-20 06:00:00'],
    [`${day}.385416655`, 22, '2026-04-20 09:15:00'],
    [`${day}.38542`, 22, '2026-04-20 09:15:00'],
    [`${day}.99999999`, 22, '2026-04-21 00:00:00'],
    [serial('2026-04-20T09:15:07.123'), 'yyyy-mm-dd h:mm:ss', '2026-04-20 09:15:07.123'],
    ['0.38541666666666663', 20, '09:15:00'],
    ['3.125E-2', 'h:mm AM/PM', '00:45:00'],
    [0, 21, '00:00:00'],
    [1.03125, 20, '00:45:00+1'],
    [1.1319444444444444, '[h]:mm', '27:10:00'],
    [0.1, 46, '02:24:00'],
    [1, 14, '1900-01-01'],
    [61, 14, '1900-03-01'],
    [-1, 14, -1],
    [20260420, 14, 20260420],
    ['0.30000000000000004', 0, 0.3],
    ['12345678901234567890', 0, '12345678901234567890'],
    [99.499, '[Red][>5]#,##0', 99.499],
    [12, '0 "days"', 12],
    [12, '0000', '0012'],
    [2.5, '0.0" h"', '2.5 h'],
    [1200, '0,"km"', 1200],
    [99.5, '#,##0.00\\ [$€-407];-0', '99.5 €'],
    [99.5, '_("$"* #,##0.00_)', '$99.5'],
    [99.5, '[$$-1009]0.00', 'CAD99.5'],
    [99.5, '0.00 [$kr.-da-DK]', '99.5 DKK'],
    [99.5, '0.00 USD', '99.5 USD'],
    [1.234, '[$KWD] 0.000', 'KWD 1.2340'],
    [99.5, '[$-407]0.00', 99.5],
    [99.5, '0.00 [$лв.-402]', 99.5],
    [99.5, 7, 99.5],
  ])('of %s in the format %s is %s', async (value, format, expected) => {
    expect(await readCell(formatted(value, format))).toEqual({ value: expected, warnings: [] });
  });

  test('has the second that was typed, whatever the date and however many digits were saved', () => {
    const seconds = fc.integer({ min: Date.UTC(1990, 0) / 1000, max: Date.UTC(2100, 0) / 1000 });
    const property = fc.property(seconds, fc.integer({ min: 11, max: 17 }), (second, digits) => {
      const typed = new Date(second * 1000).toISOString().slice(0, 19);
      const saved = serial(typed).toPrecision(digits);
      expect(serialToText(saved, 'dateTime', EPOCH_1900)).toBe(typed.replace('T', ' '));
    });
    fc.assert(property, { numRuns: 5000 });
  });

  test('counts its days from 1904 where the workbook says so', async () => {
    const settings = '<workbookPr date1904="true"/>';
    expect((await readCell(formatted(day - 1462, 14), settings)).value).toBe('2026-04-20');
    expect((await readCell(formatted(1.5, 46), settings)).value).toBe('36:00:00');
  });

  test.each([
    [true, 'TRUE'],
    [false, 'FALSE'],
    [' <a> & "b" ', ' <a> & "b" '],
    [raw('e', '<f>1/0</f><v>#DIV/0!</v>'), '#DIV/0!'],
    [raw('n', '<f>1+2</f><v>3</v>'), 3],
    [raw('n', '<f t="shared" si="0"/><v>0</v>'), 0],
    [raw('str', '<f>A1</f><v>46000</v>', 14), '46000'],
    [raw('str', '<f>""</f><v></v>'), ''],
    [raw('n', '', 14), ''],
    [raw('d', '<v>2026-04-20T09:15:00.000Z</v>', 22), '2026-04-20 09:15:00'],
    [raw('d', '<v>2026-04-20T00:00:00</v>', 14), '2026-04-20'],
    [
      raw(
        'inlineStr',
        '<is>\n <r><rPr><b/></rPr><t>東</t></r>\n <r><t>京</t></r><rPh><t>トウ</t></rPh></is>',
      ),
      '東京',
    ],
    [
      raw('inlineStr', '<is><t>&#128512;&#xE9;_x000D_\r\n_x005F_x0041_&amp;lt;</t></is>'),
      '😀é\r\n_x0041_&lt;',
    ],
    [raw('inlineStr', '<is><t><![CDATA[<a>&amp;]]></t></is>'), '<a>&amp;'],
  ])('gives its value (%#)', async (cell, value) => {
    expect(await readCell(cell)).toEqual({ value, warnings: [] });
  });

  test.each([
    ['<v/>', ''],
    ['', ''],
    ['<v>0</v>', '<calcPr fullCalcOnLoad="1"/>'],
  ])('with a formula that was never calculated is an error (%#)', async (result, settings) => {
    expect(await readCell(raw('n', `<f>1+2</f>${result}`), settings)).toEqual({
      value: '#VALUE!',
      warnings: [expect.stringMatching(/no saved result \(the first at A2\)/)],
    });
  });
});

describe('a sheet', () => {
  test('can have a title, gaps, remarks and ragged rows, and keeps its row numbers', async () => {
    const header = ['id', ' name ', null, 'city'];
    const far = [...Array(27).fill(null), 'note'];
    const sheet = [['Report'], ['city', 'Oslo'], [], header, [1, 'Ann'], [' '], ['# checked'], header, far];
    const { rows } = await read(workbook({ People: sheet }));
    const columns = ['id', 'name', '', 'city'];
    expect(rows).toEqual([
      { line: 5, columns, cells: [1, 'Ann', '', ''] },
      { line: 9, columns, cells: far.map((cell) => cell ?? '') },
    ]);
  });

  const each = (change) =>
    Object.fromEntries(Object.entries(parts).map(([path, xml]) => [path, change(xml)]));
  test.each(
    Object.entries({
      'parts in reverse order': Object.fromEntries(Object.entries(parts).reverse()),
      'paths in another case': each((xml) => xml.replace('sharedStrings.xml', 'SharedStrings.xml')),
      'prefixed names': each((xml) => xml.replace(/<(\/?)/g, '<$1x:').replace('xmlns=', 'xmlns:x=')),
      'indented XML': each((xml) => `\ufeff<?xml version="1.0"?>\r\n${xml.replaceAll('><', '>\r\n  <')}\r\n`),
      'UTF-16': each((xml) => Buffer.from(`\ufeff${xml}`, 'utf16le')),
      'no positions': each((xml) => xml.replace(/ r="\w+"/g, '')),
      'no styles': Object.fromEntries(Object.entries(parts).filter(([path]) => !path.includes('styles'))),
    }),
  )('is read with %s', async (_, changed) => {
    expect((await read(zip(changed))).rows).toEqual([{ line: 2, columns: people[0], cells: people[1] }]);
  });

  test('is parsed alike wherever a chunk ends', async () => {
    const xml = Buffer.from('<a><b code="[>5]0">Zoë</b></a>');
    for (let cut = 1; cut < xml.length; cut++) {
      const listener = {
        seen: '',
        open: (name, attributes) => (listener.seen += name + (attributes().code ?? '')),
        text: (text) => (listener.seen += text),
      };
      let seen;
      for await (const parsed of parseXml([xml.subarray(0, cut), xml.subarray(cut)], listener))
        seen = parsed.seen;
      expect(seen).toBe('ab[>5]0Zoë');
    }
  });

  test('can refer to more text than is kept in memory', async () => {
    const rows = Array.from({ length: 1000 }, (_, index) => [`${index}é`.padEnd(10_000, 'x'), 'Oslo']);
    expect((await read(workbook({ People: [people[0], ...rows] }))).cells).toEqual(rows);
  });
});

describe('of several sheets', () => {
  const named = (name) => [people[0], [name, 'Oslo']];
  const sheets = {
    Old: named('Old'),
    Template: [people[0]],
    Summary: [['city'], ['Oslo']],
    Blank: [],
    'A & B': named('Ann'),
    'May ': named('May'),
  };
  const file = workbook(sheets, { hidden: ['Old'] });

  test('the first visible one that fits best is read, and the others are named', async () => {
    expect(await read(file)).toMatchObject({
      cells: [['Ann', 'Oslo']],
      warnings: [
        'Only the sheet "A & B" was read, and not "Old" (hidden), "Template", "Summary", "May ". --sheet NAME reads another.',
      ],
    });
  });

  test('the reading is partial only if one like it is left out', async () => {
    const { Template, Summary, Old } = sheets;
    expect((await read(workbook({ Template, Summary, Old }))).isPartial).toBe(false);
    expect((await read(file)).isPartial).toBe(true);
    expect((await read(file, 'Old')).isPartial).toBe(false);
  });

  test.each(['Old', 'May'])('--sheet reads %s', async (name) => {
    expect(await read(file, name.toUpperCase())).toMatchObject({ cells: [[name, 'Oslo']], warnings: [] });
  });

  test('a wrong choice, or none to be made, is refused', async () => {
    await expect(read(file, 'June')).rejects.toThrow(
      /no sheet is named "June". The sheets: "Old" \(hidden\), /,
    );
    await expect(read(file, 'Blank')).rejects.toThrow('The sheet "Blank" is empty.');
    await expect(read('name,city\n', 'May')).rejects.toThrow(/--sheet is for Excel workbooks/);
    const hidden = workbook({ Notes: [['Hello']], Old: people }, { hidden: ['Old'] });
    await expect(read(hidden)).rejects.toThrow(/--sheet NAME: "Notes", "Old" \(hidden\)/);
  });
});

describe('a refusal names the cause:', () => {
  const long = workbookParts({ People: [...people, ...Array(3000).fill(people[1])] });
  const withSheet = (xml) => zip({ ...parts, [SHEET]: xml });
  const withMain = (path) => zip({ '_rels/.rels': links(['officeDocument', path]), [path]: 'x' });
  const scrambled = zip({ [SHEET]: long[SHEET], ...long }).fill(0xff, 2000, 2100);
  const hugeRow = Array(20).fill('x'.repeat(900_000));

  test.each(
    Object.entries({
      '.xls or a password': [
        Buffer.from('d0cf11e0a1b11ae1', 'hex'),
        /\(\.xls\), or is encrypted. Save it as/,
      ],
      '.ods': [zip({ mimetype: 'x', 'content.xml': 'x' }), /\.ods. Save it as/],
      '.xlsb': [withMain('xl/workbook.bin'), /\.xlsb/],
      '.docx': [withMain('word/document.xml'), /Word/],
      'a zipped CSV': [zip({ 'fares.csv': 'name,city' }), /no Excel workbook. Unzip it/],
      'an empty zip': [zip({}), /no Excel workbook/],
      'a zip with a password': [zip(parts, { [SHEET]: { flags: 1 } }), /password/],
      gzip: [gzipSync(zip(parts)), /gunzip/],
      'no cells': [workbook({ Blank: [] }), /workbook is empty/],
      'cut short': [zip(parts).subarray(0, -30), /damaged or cut short/],
      'scrambled bytes': [scrambled, /damaged/],
      'a wrong checksum': [zip(long, { [SHEET]: { checksum: 1 } }), /checksum/],
      'unfinished XML': [withSheet(long[SHEET].slice(0, -500)), /XML is not valid/],
      'endless nesting': [withSheet('<a>'.repeat(200)), /nested too deeply/],
      'a lost text': [zip({ ...parts, [STRINGS]: '<sst/>' }), /a text that it lacks/],
      'a column beyond XFD': [withSheet('<row><c r="ZZZZZZ1"/></row>'), /in no column/],
      'too large a size': [
        zip(parts, { [SHEET]: { size: 1.2e9 } }),
        /1201 MB, and the limit is 1000 MB. Save .* as CSV/,
      ],
      'more bytes than stated': [zip(long, { [SHEET]: { size: 100_000 } }), /too many bytes/],
      'too long a text': [workbook({ People: [['x'.repeat(1_100_000)]] }), /too large: it has a text/],
      'too long a row': [workbook({ People: [people[0], hugeRow] }), /rows around 2 are too long/],
    }),
  )('%s', async (_, [content, message]) => {
    const error = await read(content).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(UsageError);
    expect(error.message).toMatch(message);
  });
});
