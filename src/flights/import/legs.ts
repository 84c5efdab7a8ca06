// A file whose rows say OUT or BACK in place of their airports.

import { UsageError } from '../../platform/errors/usage-error.js';
import { type Cell, columnKey, type Row } from '../../platform/files/row.js';
import { isMissing } from '../../platform/files/values/text.js';
import { quote } from '../../platform/files/values/value-error.js';
import { type Column, type FieldSource, type Layout, valuesOf } from './field-source.js';
import { flag } from './row-error.js';
import type { RowFields } from './row-fields.js';
import { directionNamed } from './trip-words.js';

const DIRECTION = /direction$/;
const LEG = /^(dir|(trip|flight)?leg(type)?|bound|way|richtung|sentido|sens)$/;
/** These mean a leg under any column's name, where `return` or `in` need not. */
const SURE_WORD = /^\s*(outbound|inbound|outward|out|back)\s*$/i;
const ROWS_SEARCHED = 100;

/** Finds the column that says which way a row flies. */
export function placeLeg(layout: Layout, stated: Layout, columns: Column[], sample: Row[]): void {
  const rows = sample.slice(0, ROWS_SEARCHED);
  const leg = stated.leg ?? columns.find((column) => holdsLegs(column, rows));
  if (leg) layout.leg = leg;
  else delete layout.leg;

  // `direction` can also hold routes.
  const { route } = layout;
  const isLegsOnly = route && !stated.route && valuesOf(route, rows).some((value) => directionNamed(value));
  if (isLegsOnly) delete layout.route;
}

function holdsLegs(column: Column, rows: Row[]): boolean {
  if (DIRECTION.test(column.key)) return true;
  const values = valuesOf(column, rows);
  const words = values.filter((value) => directionNamed(value));
  if (LEG.test(column.key) || column.field === 'route') return words.length > 0;
  return words.length >= values.length / 2 && words.some((word) => SURE_WORD.test(word));
}

/** How to give such a file its airports, or undefined if the column holds no direction words. */
export function legHelp(leg: FieldSource, sample: Row[]): string | undefined {
  const words = valuesOf(leg, sample).filter((value) => directionNamed(value));
  if (words.length === 0) return undefined;
  const runs = ['out', 'back']
    .map((direction) => words.filter((word) => directionNamed(word) === direction))
    .filter((same) => same.length > 0)
    .map((same) => same.map((word) => flag('--where', leg.label, word)).join(' '))
    .map((filter) => `  ${filter} --set airportDeparture=CODE --set airportArrival=CODE`);
  const column = quote(leg.label);
  return [`${column} holds directions, not airports. Import each direction on its own:`, ...runs].join('\n');
}

/** Refuses a file in which --set would give rows of both directions the same airports. */
export class OneDirection {
  private first?: { cell: Cell; direction: string };

  check(row: RowFields): void {
    if (!row.has('leg')) return;
    const from = isGiven(row, 'airportDeparture');
    const to = isGiven(row, 'airportArrival');
    const route = isGiven(row, 'route');
    if (!from && !to && !route) return;
    const cell = row.cell('leg');
    if (isMissing(cell)) return;
    // With one end set, the other may well differ from row to row.
    const direction = directionNamed(cell) ?? (route || (from && to) ? columnKey(String(cell)) : undefined);
    if (direction === undefined) return;
    this.first ??= { cell, direction };
    if (direction === this.first.direction) return;

    const column = row.labelOf('leg');
    throw new UsageError(
      `${quote(column)} holds both ${quote(this.first.cell)} and ${quote(cell)}, and --set would give them the same ` +
        `airports. Import each direction with its own: add ${flag('--where', column, this.first.cell)} to one run, and ` +
        `${flag('--where', column, cell)} to another. If all rows do fly one way, pass --set leg= instead.`,
    );
  }
}

function isGiven(row: RowFields, field: 'airportDeparture' | 'airportArrival' | 'route'): boolean {
  return row.isSet(field) && !isMissing(row.cell(field));
}
