import { optional, whole } from '../patterns.js';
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

const MAX_LENGTH = 100;

/** `$`, `USD ` or `Rs. `. A point belongs to it only after a letter, so that `$.50` is half a dollar. */
const SIGN_BEFORE = /(?<before>[\p{L}\p{Sc} ]*(?:(?<=\p{L})\. ?)?)/u;
/** `€`, `CAD` or `kr.` */
const SIGN_AFTER = /(?<after>[\p{L}\p{Sc}][\p{L}\p{Sc} .]*)/u;
const MONEY = whole(optional(/(?<minus>[-−])/), SIGN_BEFORE, /(?<number>.{0,40}?)/, optional(SIGN_AFTER));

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
  const parts = MONEY.exec(plain(cell).slice(0, MAX_LENGTH))?.groups ?? {};
  const { minus = '', before = '', number = '', after = '' } = parts;
  const signs = `${before} ${after}`.split(' ').filter(Boolean);
  const currencies = currenciesOfAll(signs);
  const digits = number.trim();
  if (!digits || currencies?.length === 0) throw new ValueError(cell, 'is not an amount of money');
  const fewDecimals = currencies?.every((code) => !THREE_DECIMALS.has(code));
  return { amount: numbers.read(minus + digits, fewDecimals), currencies };
}

/** The codes that fit every one of the signs. Undefined where there is no sign. */
function currenciesOfAll(signs: string[]): readonly string[] | undefined {
  let shared: readonly string[] | undefined;
  for (const sign of signs) {
    const codes = currenciesOf(sign) ?? [];
    shared = codes.filter((code) => shared?.includes(code) ?? true);
  }
  return shared;
}
