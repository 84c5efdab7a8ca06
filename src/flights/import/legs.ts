// A file whose rows say OUT or BACK in place of their airports.

import { UsageError } from '../../platform/errors/usage-error.js';
import { type Cell, columnKey, type Row } from '../../platform/files/row.js';
import { isMissing } from '../../platform/files/values/text.js';
import { quote } from '../../platform/files/values/value-error.js';
import type { Observation } from '../observations/observation.js';
import { type Column, type FieldSource, type Layout, valuesOf } from './field-source.js';
import { flag } from './row-error.js';
import type { RowFields } from './row-fields.js';
import { type Direction, directionNamed } from './trip-words.js';

const DIRECTION = /direction$/;
/** A tracker's `direction` can also be that of the price. */
const TREND = /^(up|down|same|flat|stable|unchanged|increased?|decreased?|[↑↓▲▼])$/i;
const OF_PRICE = /^(price|fare|change|trend)/;
const LEG = /^(dir|(trip|flight)?leg(type)?|bound|way|richtung|sentido|sens)$/;
/** These mean a leg under any column's name, where `return` or `in` need not. */
const SURE_WORD = /^\s*(outbound|inbound|outward|out|back)\s*$/i;
const ROWS_SEARCHED = 100;
const MAX_ROUTES = 10_000;
const BOTH_WAYS =
  'the airports are those of an earlier row of the other direction, so they may be the journey’s and not the flight’s';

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
  const values = valuesOf(column, rows);
  if (DIRECTION.test(column.key))
    return !OF_PRICE.test(column.key) && !values.some((value) => TREND.test(value));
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

/** Watches for rows of both directions that have the same airports. */
export class DirectionCheck {
  private first?: { cell: Cell; direction: string };
  private readonly byRoute = new Map<string, Direction>();

  check(row: RowFields, { airportDeparture, airportArrival }: Observation): void {
    if (!row.has('leg')) return;
    this.refuseIfSet(row);
    const direction = directionNamed(row.cell('leg'));
    if (!direction) return;
    const route = airportDeparture + airportArrival;
    const earlier = this.byRoute.get(route);
    if (!earlier && this.byRoute.size < MAX_ROUTES) this.byRoute.set(route, direction);
    if (earlier && earlier !== direction) row.warnings.push(BOTH_WAYS);
  }

  /** A file's own columns may be right, since it can follow journeys from both ends. --set cannot be. */
  private refuseIfSet(row: RowFields): void {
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
