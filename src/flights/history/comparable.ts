import { invalidField } from '../../platform/errors/app-error.js';

export interface FareKind {
  currency: string;
  roundTrip: boolean;
}

/** The one-way rows if there are any, or else the round trips. They must share a currency. */
export function comparable<Row extends FareKind>(rows: Row[]): Row[] {
  const oneWay = rows.filter(({ roundTrip }) => !roundTrip);
  const chosen = oneWay.length > 0 ? oneWay : rows;
  const currencies = [...new Set(chosen.map(({ currency }) => currency))].sort();
  if (currencies.length > 1) {
    throw invalidField('currency', 'SEVERAL_CURRENCIES', { currencies: currencies.join(', ') });
  }
  return chosen;
}
