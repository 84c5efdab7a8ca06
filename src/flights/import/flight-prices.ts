import { currenciesOf, readMoney } from '../../platform/files/values/money.js';
import type { NumberReader } from '../../platform/files/values/numbers.js';
import { ValueError } from '../../platform/files/values/value-error.js';
import type { Airport } from '../airports/airports.js';
import { MONEY_FIELDS } from '../observations/observation.js';
import type { Field } from './column-names.js';
import { RowError } from './row-error.js';
import type { RowFields } from './row-fields.js';

export type Prices = Partial<Record<(typeof MONEY_FIELDS)[number], number>> & { currency: string };

/** Where a fare in "$" is likely to be in the country's own money. */
const OWN_DOLLAR = new Set('CA AU NZ SG HK TW MX AR CL CO UY DO BR JM TT BS BB BZ FJ NA'.split(' '));
const DOLLAR = '"$" was read as USD (--set currency=CODE says otherwise)';

/** A row says nothing certain of its currency. */
export class NoCurrencyError extends RowError {}

/** The currency column, the signs in the cells and the codes in the header must all agree. */
export function readPrices(row: RowFields, numbers: NumberReader, from: Airport): Prices {
  let currencies = row.read('currency', (cell) => {
    const codes = currenciesOf(String(cell));
    if (!codes) throw new ValueError(cell, 'is not an ISO 4217 currency code');
    return codes;
  });
  const agree = (field: Field, codes?: readonly string[]): void => {
    if (!codes) return;
    const shared = currencies?.filter((code) => codes.includes(code)) ?? codes;
    if (shared.length === 0)
      throw new RowError(`${field} is in ${codes[0]}, but the row is in ${currencies![0]}`);
    currencies = shared;
  };

  const prices: Prices = { currency: '' };
  for (const field of MONEY_FIELDS) {
    prices[field] = row.read(field, (cell, units) => {
      const money = readMoney(cell, numbers);
      agree(field, units.currencies);
      agree(field, money.currencies);
      return units.cents ? money.amount / 100 : money.amount;
    });
  }

  if (!currencies) throw new NoCurrencyError('the fare has no currency');
  if (currencies.length > 1) {
    if (currencies[0] !== 'USD' || OWN_DOLLAR.has(from.country)) {
      throw new NoCurrencyError(`the currency sign could mean ${currencies.slice(0, 4).join(' or ')}`);
    }
    row.warnings.push(DOLLAR);
  }
  prices.currency = currencies[0]!;
  return prices;
}
