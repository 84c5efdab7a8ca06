import type { NumberReader } from './numbers.js';
import { plain } from './text.js';
import { ValueError } from './value-error.js';

export interface Money {
  amount: number;
  /** The ISO 4217 codes that the cell's sign or code can stand for. */
  currencies?: readonly string[];
}

const CODES = new Set(Intl.supportedValuesOf('currency'));
const THREE_DECIMALS = new Set(['BHD', 'IQD', 'JOD', 'KWD', 'LYD', 'OMR', 'TND']);

const SIGNS = new Map(
  Object.entries({
    $: 'USD CAD AUD NZD SGD HKD TWD MXN ARS CLP COP UYU DOP BRL JMD TTD BSD BBD BMD BZD KYD XCD FJD NAD',
    '€': 'EUR',
    EURO: 'EUR',
    EUROS: 'EUR',
    '£': 'GBP',
    '¥': 'JPY CNY',
    円: 'JPY',
    元: 'CNY',
    '₹': 'INR',
    RS: 'INR PKR LKR NPR',
    '₩': 'KRW',
    '₽': 'RUB',
    '₺': 'TRY',
    '₪': 'ILS',
    '₫': 'VND',
    '₱': 'PHP',
    '฿': 'THB',
    '₴': 'UAH',
    '₦': 'NGN',
    US$: 'USD',
    CA$: 'CAD',
    C$: 'CAD',
    AU$: 'AUD',
    A$: 'AUD',
    NZ$: 'NZD',
    HK$: 'HKD',
    S$: 'SGD',
    MX$: 'MXN',
    NT$: 'TWD',
    R$: 'BRL',
    ZŁ: 'PLN',
    KČ: 'CZK',
    FT: 'HUF',
    LEI: 'RON',
    KR: 'SEK NOK DKK ISK',
    RM: 'MYR',
    RP: 'IDR',
  }).map(([sign, codes]) => [sign, codes.split(' ')]),
);

export function isCurrencyCode(code: string): boolean {
  return CODES.has(code);
}

/** The codes that `usd`, `€` or `kr.` can stand for. */
export function currenciesOf(sign: string): readonly string[] | undefined {
  const key = plain(sign).toUpperCase().replace(/\.$/, '');
  return CODES.has(key) ? [key] : SIGNS.get(key);
}

/** `£66.99`, `1.234,50 €`, `USD 12`, `$12 CAD`. */
export function readMoney(cell: string | number, numbers: NumberReader): Money {
  if (typeof cell === 'number' || /^[\d.,]+$/.test(cell)) return { amount: numbers.read(cell) };
  const [, minus = '', before, digits, after] =
    /^([-−])?([\p{L}\p{Sc} ]*(?:(?<=\p{L})\. ?)?)(.{0,40}?)([\p{L}\p{Sc}][\p{L}\p{Sc} .]*)?$/u.exec(
      plain(cell).slice(0, 100),
    ) ?? [];
  let currencies: readonly string[] | undefined;
  for (const sign of `${before ?? ''} ${after ?? ''}`.split(' ').filter(Boolean)) {
    currencies = currenciesOf(sign)?.filter((code) => currencies?.includes(code) ?? true);
    if (!currencies?.length) throw new ValueError(cell, 'is not an amount of money');
  }
  if (!digits?.trim()) throw new ValueError(cell, 'is not an amount of money');
  const fewDecimals = currencies?.every((code) => !THREE_DECIMALS.has(code));
  return { amount: numbers.read(minus + digits.trim(), fewDecimals), currencies };
}
