import type { Cell, Row } from '../../platform/files/row.js';
import { currenciesOf } from '../../platform/files/values/money.js';
import { quote } from '../../platform/files/values/value-error.js';
import { findAirport } from '../airports/airports.js';
import { MONEY_FIELDS } from '../observations/observation.js';
import type { Field } from './column-names.js';
import { type Column, type FieldSource, type Layout, valuesOf } from './field-source.js';
import { listColumns, MissingColumnError } from './find-column.js';
import { legHelp } from './legs.js';

/** Each field that a row needs, and what can stand in for it. */
export const REQUIRED: [Field, ...alternatives: Field[]][] = [
  ['airportDeparture', 'route'],
  ['airportArrival', 'route'],
  ['departsAt', 'departsOn'],
  ['recordedAt', 'recordedOn'],
  ['totalPrice'],
  ['airline'],
];

/** What --set would take. No file has one price for all its rows. */
const PLACEHOLDERS: Partial<Record<Field, string>> = {
  airportDeparture: 'CODE',
  airportArrival: 'CODE',
  departsAt: 'DATE',
  recordedAt: 'DATE',
  airline: 'NAME',
  currency: 'CODE',
};

export const CURRENCY_SIGNS = /[\p{L}\p{Sc}]+/gu;
const TWO_CODES = /^(?<from>[A-Z]{3})\W+(?<to>[A-Z]{3})$/;
const NUMERIC_DATE = /^\d+[-/.]\d+[-/.]\d/;
const CELLS_SHOWN = 40;

/** Names every missing field at once, each with its flags. */
export function requireFields(layout: Layout, columns: Column[], sample: Row[]): void {
  const missing = REQUIRED.filter((fields) => !fields.some((field) => layout[field])).map(([field]) => field);
  if (missing.length === 0) return;
  if (!showsCurrency(layout, columns, sample)) missing.push('currency');

  const names = columns.map(({ label }) => label);
  const isNumbered = names.every((name, index) => name === String(index + 1));
  const hasNoAirports = missing.includes('airportDeparture') && missing.includes('airportArrival');
  const legs = hasNoAirports && layout.leg ? legHelp(layout.leg, sample) : undefined;
  const explained = missing.filter((field) => !(legs && field.startsWith('airport')));
  const { cells } = sample.find((row) => !row.problem) ?? sample[0]!;
  const lines = [
    isNumbered && 'The file has no header, so its columns go by their positions.',
    `No column holds ${missing.join(', ')}.${explained.length > 0 ? ' Pass:' : ''}`,
    ...explained.map((field) => `  ${flagsFor(field, isNumbered ? 'POSITION' : 'COLUMN')}`),
    legs ?? (hasNoAirports && routeHelp(names, cells, isNumbered)),
    isNumbered && countDates(cells) > 2 && 'Round trips need their return date: --map returnsOn=POSITION',
    isNumbered ? listCells(cells) : listColumns(names),
  ];
  throw new MissingColumnError(lines.filter(Boolean).join('\n'));
}

function flagsFor(field: Field, column: string): string {
  const map = `--map ${field}=${column}`;
  return PLACEHOLDERS[field] ? `${map} or --set ${field}=${PLACEHOLDERS[field]}` : map;
}

function routeHelp(names: string[], cells: readonly Cell[], isNumbered: boolean): string {
  const index = cells.findIndex(isRoute);
  const fallback = isNumbered ? 'POSITION' : 'COLUMN';
  const name = names[index] ?? fallback;
  return `One column such as BOS-LAX gives both airports: --map route=${/^[\w.]+$/.test(name) ? name : fallback}`;
}

function isRoute(cell: Cell): boolean {
  const { from = '', to = '' } = TWO_CODES.exec(String(cell))?.groups ?? {};
  return findAirport(from) !== undefined && findAirport(to) !== undefined;
}

function countDates(cells: readonly Cell[]): number {
  return cells.filter((cell) => NUMERIC_DATE.test(String(cell))).length;
}

function listCells(cells: readonly Cell[]): string {
  const numbered = cells.slice(0, CELLS_SHOWN).map((cell, index) => `${index + 1} ${quote(cell)}`);
  return `The first row: ${numbered.join(', ')}.`;
}

/** Until the price's column is known, a sign in any column counts. */
function showsCurrency(layout: Layout, columns: Column[], sample: Row[]): boolean {
  if (layout.currency) return true;
  const amounts = layout.totalPrice ? MONEY_FIELDS.flatMap((field) => layout[field] ?? []) : columns;
  return amounts.some((source) => isDefinite(source.units.currencies) || hasSign(source, sample));
}

function hasSign(source: FieldSource, sample: Row[]): boolean {
  const amounts = valuesOf(source, sample).filter((value) => /\d/.test(value));
  const signs = amounts.flatMap((amount) => amount.match(CURRENCY_SIGNS) ?? []);
  return signs.some((sign) => isDefinite(currenciesOf(sign)));
}

/** `$` is taken for USD, and `kr` for nothing. */
function isDefinite(currencies: readonly string[] | undefined): boolean {
  return currencies?.length === 1 || currencies?.[0] === 'USD';
}
