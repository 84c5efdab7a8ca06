import { parse } from 'csv-parse/sync';
import { readFileSync } from 'node:fs';
import { beforeEach, expect, test } from 'vitest';
import { importFares } from '../flights/fares.js';
import { useApp } from '../support/app.js';
import { formatted, serial, workbook } from '../support/workbooks.js';
import { realFile } from './input.js';

const app = useApp();
beforeEach(() => app.sql('truncate flights'));

/** What a spreadsheet makes of a text that is typed into it. */
function typed(text) {
  if (/^\d{4}-\d\d-\d\d$/.test(text)) return formatted(serial(`${text}T00:00`), 14);
  if (/^\d{4}-\d\d-\d\dT[\d:]+$/.test(text)) return formatted(serial(text), 22);
  if (/^£[\d.]+$/.test(text)) return formatted(text.slice(1), '"£"#,##0.00');
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text);
  return { TRUE: true, FALSE: false }[text] ?? (text || null);
}

test.each([
  ['expedia.csv', 8214, []],
  ['jetblue_bos_lax.csv', 570, []],
  ['ryanair_stn_bgy.csv', 40_992, ['airline=Ryanair']],
])('%s adds nothing to its own workbook', async (name, fares, set) => {
  const load = (content) => importFares(app, content, { set });
  const csv = readFileSync(realFile(`fares/${name}`));
  const rows = parse(csv, { bom: true, record_delimiter: ['\r\n', '\n'] }).map((cells) => cells.map(typed));
  expect(await load(workbook({ Fares: rows }))).toMatchObject({ imported: fares, rejected: 0 });
  expect(await load(csv)).toMatchObject({ imported: 0, duplicates: fares });
});
