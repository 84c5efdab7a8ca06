import fc from 'fast-check';
import iconv from 'iconv-lite';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, it } from 'vitest';
import { UsageError } from '#app/platform/errors/usage-error.js';
import { JsonScanner } from '#app/platform/files/json-scanner.js';
import { columnKey } from '#app/platform/files/row.js';
import { TableFile } from '#app/platform/files/table-file.js';

const folder = mkdtempSync(join(tmpdir(), 'airside-files-'));
afterAll(() => rmSync(folder, { recursive: true }));

async function read(content, encoding?) {
  const path = join(folder, 'table');
  writeFileSync(path, content);
  const file = await TableFile.open(path, {
    encoding,
    isColumn: (name) => ['name', 'city'].includes(columnKey(name)),
  });
  try {
    const rows = [];
    for await (const batch of file.batches()) rows.push(...batch);
    const records = rows.map((row) => Object.fromEntries(row.columns.map((name, i) => [name, row.cells[i]])));
    return { rows, records, warnings: file.warnings };
  } finally {
    await file.close();
  }
}

const people = [
  { name: 'Zoë €', city: 'Köln' },
  { name: 'Ann', city: 'Oslo' },
];
const csv = 'name,city\nZoë €,Köln\nAnn,Oslo\n';
const jsonLines = people.map((person) => JSON.stringify(person)).join('\n');

describe('the same table, saved differently', () => {
  it.each(
    Object.entries({
      plain: csv,
      'byte-order mark': `\ufeff${csv}`,
      'UTF-16': iconv.encode(csv, 'utf-16le', { addBOM: true }),
      'UTF-16, big-endian, unmarked': iconv.encode(csv, 'utf-16be'),
      'Windows-1252': iconv.encode(csv, 'windows-1252'),
      gzip: gzipSync(csv),
      tabs: csv.replaceAll(',', '\t'),
      semicolons: csv.replaceAll(',', ';'),
      'sep= line': `sep=:\n${csv.replaceAll(',', ':')}`,
      'a title': `"People, by city\n# Exported, today, here\n\n${csv}`,
      'empty rows and mixed line ends': 'name,city\r\n\r\nZoë €,Köln\r,\n  \nAnn,Oslo',
      'spaces after commas': 'name, city\n"Zoë €", "Köln"\nAnn, Oslo\n',
      'trailing commas': csv.replaceAll('\n', ',\n'),
      'a repeated header': 'name,city\nZoë €,Köln\nname,city\nAnn,Oslo\n',
      'JSON array': JSON.stringify(people, null, 2),
      'JSON wrapper': JSON.stringify({ tags: ['a', { b: 1 }], data: { people }, errors: [] }),
      'JSON Lines': jsonLines,
      'gzipped JSON Lines': gzipSync(`${jsonLines}\r\n\r\n`),
      'indented objects in a row': people.map((person) => JSON.stringify(person, null, 2)).join('\n'),
    }),
  )('%s', async (_, content) => {
    expect((await read(content)).records).toEqual(people);
  });
});

describe('rows', () => {
  it('keep multi-line cells, spaces and JSON as written, and know their line', async () => {
    const { rows } = await read('Title\nname,city\n"a\r\n\r\nb", x\n\n"{""k"":[1,2]}",y\n');
    expect(rows.map(({ line, cells }) => [line, ...cells])).toEqual([
      [3, 'a\r\n\r\nb', ' x'],
      [7, '{"k":[1,2]}', 'y'],
    ]);
  });

  it('are marked when their cells may have shifted', async () => {
    const { rows } = await read('name,city\na,b\na,b,c\na\na,b,\n');
    expect(rows.map((row) => row.problem)).toEqual([
      undefined,
      'the row has 3 cells and the header has 2',
      'the row has 1 cell and the header has 2',
      'the row has 3 cells and the header has 2',
    ]);
  });

  it('survive a broken JSON line, and gain keys that appear late', async () => {
    const { rows, records } = await read('{"name":"a"}\n{"name":\n{"name":NaN,"city":{"id":1},"n":2}\n');
    expect(rows.map(({ line, problem }) => [line, problem])).toEqual([
      [1, undefined],
      [2, 'not valid JSON'],
      [3, undefined],
    ]);
    expect(records[2]).toEqual({ city: '{"id":1}', n: 2 });
  });

  it('come from a lone object, and from all of a wrapped list', async () => {
    expect((await read('{"name":"a","city":"b","tags":["x"]}')).rows).toHaveLength(1);
    expect((await read('{"people":[{},null,{"name":"a","city":"b"}]}')).rows).toHaveLength(3);
  });

  it('are whole across chunks', async () => {
    const many = Array.from({ length: 20_000 }, (_, i) => ({ name: `é€\n${i}`, city: 'ü' }));
    const text = `name,city\r\n${many.map(({ name, city }) => `"${name}",${city}\r\n`).join('')}`;
    const { rows, records } = await read(text);
    expect(records).toEqual(many);
    expect(rows.at(-1).line).toBe(40_000);
    expect((await read(JSON.stringify({ many }))).records).toEqual(many);
  });

  it('keep their long texts beside a huge value', async () => {
    const name = 'n'.repeat(50_000);
    const { records } = await read(JSON.stringify([{ name, photo: 'x'.repeat(1_500_000) }]));
    expect(records).toMatchObject([{ name }]);
  });

  it('are cut from any JSON array, wherever its chunks end', () => {
    const property = fc.property(fc.array(fc.jsonValue()), fc.integer({ min: 1, max: 9 }), (values, size) => {
      const scanner = new JsonScanner(1);
      const chunks = JSON.stringify(values).match(new RegExp(`.{1,${size}}`, 'gs'));
      const texts = chunks.flatMap((chunk) => scanner.scan(chunk)).flatMap((piece) => piece.text ?? []);
      expect(texts).toEqual(values.map((value) => JSON.stringify(value)));
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('code pages', () => {
  it('says when Windows-1252 was assumed, however late the first accent comes', async () => {
    const { records, warnings } = await read(
      iconv.encode(`name,city\n${'a,b\n'.repeat(50_000)}é,c`, 'cp1252'),
    );
    expect(records.at(-1).name).toBe('é');
    expect(warnings).toEqual([expect.stringMatching(/Line 50002 .*Windows-1252/)]);
  });

  it.each([
    ['windows-1251', 'Москва'],
    ['windows-1250', 'Łódź'],
    ['shift_jis', '東京都'],
  ])('needs --encoding for %s', async (encoding, city) => {
    const bytes = iconv.encode(`name,city\na,${city}\n`, encoding);
    await expect(read(bytes)).rejects.toThrow(/Line 2 .*--encoding/);
    expect((await read(bytes, encoding)).records).toEqual([{ name: 'a', city }]);
  });
});

describe('refusals', () => {
  it.each([
    ['', /empty/],
    ['Service unavailable', /no header row/],
    ['{"errors":[{"code":429}]}', /no list of objects/],
    ['name,city\na,b\n"c,d\ne,f\n', /Line 3: a quote is never closed/],
    ['[{"name":"a"},\n{"name":"b"}', /cut short at line 2/],
    ['[{"name":"a"},\n{name:"b"}]', /line 2 is not valid JSON/],
    [gzipSync(csv).subarray(0, -6), /gzip file is damaged/],
    [Buffer.concat([Buffer.from(csv), Buffer.from([0x61, 0xe9])]), /Line 4 is not valid UTF-8/],
    ['PK\u0003\u0004', /Excel workbook is damaged/],
  ])('name the cause (%#)', async (content, message) => {
    const error = await read(content).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(UsageError);
    expect(error.message).toMatch(message);
  });

  it('name a missing file and a folder', async () => {
    const options = { isColumn: () => true };
    await expect(TableFile.open(join(folder, 'absent'), options)).rejects.toThrow(/no such file/);
    await expect(TableFile.open(folder, options)).rejects.toThrow(/is a folder/);
  });
});
