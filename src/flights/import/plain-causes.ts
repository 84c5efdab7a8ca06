// A row fails at its first bad cell, which can hide what is really wrong with it.

import { whole } from '../../platform/files/patterns.js';
import type { Row } from '../../platform/files/row.js';
import { isMissing } from '../../platform/files/values/text.js';
import { quote } from '../../platform/files/values/value-error.js';
import type { Field } from './column-names.js';
import { REQUIRED } from './required-fields.js';
import { flag, RowError } from './row-error.js';
import type { RowFields } from './row-fields.js';

const TOTAL =
  /^\W*((grand|sub)[ -]?)?(totals?|totale|totaal|sum|summe|suma|somme|gesamt\w*|average|avg|mean|median)\b/i;
/** As opposed to the airline Sum Air. */
const TOTAL_ALONE = whole(TOTAL, /( (price|fare|cost)s?)?\W*/i);
const LETTER = /\p{L}/u;
const TOTALS_ROW = 'a totals row is not a fare';

/** The cause to report for a row that failed with `error`. */
export function plainCause(row: Row, fields: RowFields, error: RowError): RowError {
  return totalsRow(row, fields) ?? (row.problem ? undefined : emptyFields(fields)) ?? error;
}

/** Where --set gives the departure, a totals row can lack nothing that a fare needs. */
export function refuseTotals(row: Row, fields: RowFields): void {
  if (!fields.isSet('departsAt') && !fields.isSet('departsOn')) return;
  const error = row.cells.some((cell) => TOTAL_ALONE.test(String(cell))) && totalsRow(row, fields);
  if (error) throw error;
}

/** It has no departure, and either a label such as `Total` or nothing but a few numbers. */
function totalsRow(row: Row, fields: RowFields): RowError | undefined {
  const departure = (['departsAt', 'departsOn'] as const).filter((field) => !fields.isSet(field));
  const hasDeparture = departure.some((field) => /\d/.test(String(fields.cell(field) ?? '')));
  if (hasDeparture && !row.problem) return undefined;

  const filled = row.cells.filter((cell) => !isMissing(cell));
  const label = filled.find((cell) => LETTER.test(String(cell)));
  if (label === undefined) {
    const isSparse = !row.problem && filled.length > 0 && filled.length < row.columns.length / 2;
    return isSparse
      ? new RowError('a row with nothing but numbers, such as a totals row, is not a fare')
      : undefined;
  }
  if (!TOTAL.test(String(label))) return undefined;
  const column = row.problem ? undefined : row.columns[row.cells.indexOf(label)];
  const help = column ? [`Leave it out with ${flag('--where', `${column}!`, label)}.`] : [];
  return new RowError(`${TOTALS_ROW} (${quote(label)})`, { kind: TOTALS_ROW, example: quote(label), help });
}

function emptyFields(fields: RowFields): RowError | undefined {
  const empty = REQUIRED.filter((choices) => choices.every((field) => isMissing(fields.cell(field))));
  if (empty.length === 0) return undefined;
  const names = empty.map(([field]) => field).join(', ');
  return new RowError(`${names} ${empty.length === 1 ? 'is' : 'are'} empty`, {
    help: fillHelp(fields, empty),
  });
}

/** --set alone would also replace the values of the other rows. */
function fillHelp(fields: RowFields, empty: [Field, ...Field[]][]): string[] {
  const filters = new Set<string>();
  for (const field of empty.flat()) {
    const column = fields.columnOf(field);
    if (column) filters.add(flag('--where', column, fields.cell(field)));
  }
  if (filters.size === 0) return [];
  const values = empty.map(([field]) => `--set ${field}=VALUE`);
  return [`Import such rows on their own, with ${[...filters, ...values].join(' ')}.`];
}
