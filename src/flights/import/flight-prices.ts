import { currenciesOf, readMoney } from '../../platform/files/values/money.js';
import type { NumberReader } from '../../platform/files/values/numbers.js';
import { ValueError } from '../../platform/files/values/value-error.js';
import type { Airport } from '../airports/airports.js';
import { MONEY_FIELDS } from '../observations/observation.js';
import type { Field, Units } from './column-names.js';
import { flag, RowError } from './row-error.js';
import type { RowFields } from './row-fields.js';

export type Prices = Partial<Record<(typeof MONEY_FIELDS)[number], number>> & { currency: string };

/** Where a fare in "$" is likely to be in the country's own money. */
const OWN_DOLLAR = new Set('CA AU NZ SG HK TW MX AR CL CO UY DO BR JM TT BS BB BZ FJ NA'.split(' '));
const DOLLAR = '"$" was read as USD (--set currency=CODE says otherwise)';

/** A row says nothing certain of its currency. */
export class NoCurrencyError extends RowError {}

/** The currency column, the signs in the cells and the codes in the header must all agree. */
export function readPrices(row: RowFields, numbers: NumberReader, from: Airport): Prices {
  let currencies = row.read('currency', readCurrency, () => [currencyHelp(row, '--set currency=CODE')]);
  const agree = (field: Field, codes?: readonly string[]): void => {
    if (!codes) return;
    const shared = currencies?.filter((code) => codes.includes(code)) ?? codes;
    if (shared.length === 0) throw otherCurrency(row, field, codes[0]!, currencies![0]!);
    currencies = shared;
  };

  const prices: Prices = { currency: '' };
  for (const field of MONEY_FIELDS) {
    const parse = (cell: string | number, units: Units): number => {
      const money = readMoney(cell, numbers);
      agree(field, units.currencies);
      agree(field, money.currencies);
      return units.cents ? money.amount / 100 : money.amount;
    };
    prices[field] = field === 'totalPrice' ? row.read(field, parse) : row.readOptional(field, parse);
  }

  if (!currencies)
    throw noCurrency(row, 'the fare has no currency', '--set currency=CODE, such as USD or EUR');
  if (currencies.length > 1) {
    if (currencies[0] !== 'USD' || OWN_DOLLAR.has(from.country)) {
      const likely = currencies.slice(0, 4);
      const flags = likely.map((code) => `--set currency=${code}`);
      throw noCurrency(row, `the currency sign could mean ${likely.join(' or ')}`, flags.join(' or '));
    }
    row.warnings.push(DOLLAR);
  }
  prices.currency = currencies[0]!;
  return prices;
}

function readCurrency(cell: string | number): readonly string[] {
  const codes = currenciesOf(String(cell));
  if (!codes) throw new ValueError(cell, 'is not an ISO 4217 currency code');
  return codes;
}

function noCurrency(row: RowFields, cause: string, flags: string): NoCurrencyError {
  return new NoCurrencyError(cause, { help: [currencyHelp(row, flags)] });
}

/** Without the filter, --set would replace the currencies of the other rows. */
function currencyHelp(row: RowFields, flags: string): string {
  const column = row.columnOf('currency');
  if (column === undefined) return `Pass ${flags}.`;
  return `Import such rows on their own, with ${flag('--where', column, row.cell('currency'))} and ${flags}.`;
}

function otherCurrency(row: RowFields, field: Field, own: string, ofRow: string): RowError {
  const help: string[] = [];
  if (field !== 'totalPrice') help.push(`With --set ${field}= its column is not read.`);
  else if (row.has('currency')) help.push('With --set currency= the price alone gives the currency.');
  return new RowError(`${field} is in ${own}, but the row is in ${ofRow}`, { help });
}
