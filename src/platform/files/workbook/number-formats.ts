import { getFormatDateInfo, type Token, tokenize } from 'numfmt';
import { currenciesOf } from '../values/money.js';
import type { DateKind } from './serial-dates.js';

/** What a number format adds to the meaning of a number. Colours, grouping and rounding add nothing. */
export interface NumberFormat {
  date?: DateKind;
  /** A currency or a unit, as in `€12` or `12 km`. */
  before?: string;
  after?: string;
  /** Zeros lead up to this many digits. */
  width?: number;
}

/** Formats that go by their number alone. Those for money are left out: their currency is that of the reader's computer. */
const BUILT_IN: Record<DateKind, number[]> = {
  // From 27 on, the East Asian and Thai ones.
  date: [
    14, 15, 16, 17, 27, 28, 29, 30, 31, 34, 35, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58, 71, 72, 73, 74, 81,
  ],
  dateTime: [22, 77],
  time: [18, 19, 20, 21, 32, 33, 45, 47, 75, 76, 78, 80],
  duration: [46, 79],
};

/** The locales, by Windows' number and by name, that tell which currency a shared sign is: `[$$-1009]` is CAD. */
const LOCALES = Object.entries({
  CAD: '1009 C0C EN-CA FR-CA',
  AUD: 'C09 EN-AU',
  NZD: '1409 481 EN-NZ',
  SGD: '4809 1004 EN-SG',
  HKD: '3C09 EN-HK',
  MXN: '80A ES-MX',
  ARS: '2C0A ES-AR',
  CLP: '340A ES-CL',
  COP: '240A ES-CO',
  JPY: '411 JA-JP',
  CNY: '804 ZH-CN',
  INR: '4009 439 EN-IN',
  SEK: '41D SV-SE',
  NOK: '414 814 NB-NO NN-NO',
  DKK: '406 DA-DK',
  ISK: '40F IS-IS',
});

const DIGITS = new Set(['ZERO', 'HASH', 'QMARK', 'GENERAL']);
/** In a format that is no date, the letters of an unquoted `USD` or `EUR` come as DATETIME and ERROR. */
const LITERALS = new Set(['STRING', 'ESCAPED', 'CHAR', 'CURRENCY', 'SPACE', 'DATETIME', 'ERROR']);
/** Without these, hours would pass for minutes, and an award's points for money. */
const UNIT = /^(km|mi|miles|h|hrs?|hours?|mins?|minutes|s|secs?|pts|points)$/i;
/** Excel's own limit. */
const MAX_CODE_LENGTH = 255;

export function builtInFormat(id: number): NumberFormat {
  const kinds = Object.keys(BUILT_IN) as DateKind[];
  return { date: kinds.find((kind) => BUILT_IN[kind].includes(id)) };
}

/** `code` is such as `yyyy-mm-dd`, `[h]:mm` or `#,##0.00 [$€-407]`. */
export function readNumberFormat(code: string): NumberFormat {
  const tokens = firstSection(code);
  const types = tokens.map(({ type }) => type);
  if (types.includes('DURATION')) return { date: 'duration' };
  const { type } = tokens.length > 0 ? getFormatDateInfo(code) : { type: 'none' as const };
  if (type !== 'none') return { date: type === 'datetime' ? 'dateTime' : type };

  const first = types.findIndex((name) => DIGITS.has(name));
  const last = types.findLastIndex((name) => DIGITS.has(name));
  // The `k` of `0,"k"` is true only of the number as it is shown.
  if (first < 0 || types.includes('SCALE')) return {};
  const digits = types.slice(first, last + 1);
  const isPadded = digits.length > 1 && digits.every((name) => name === 'ZERO');
  return {
    before: labelOf(tokens.slice(0, first)).trimStart(),
    after: labelOf(tokens.slice(last + 1)).trimEnd(),
    width: isPadded ? digits.length : undefined,
  };
}

/** The number itself, unless its format says more. */
export function withFormat(
  value: number,
  { before = '', after = '', width = 0 }: NumberFormat,
): string | number {
  const isPadded = width > 0 && Number.isInteger(value) && value >= 0;
  if (!before && !after && !isPadded) return value;
  const digits = isPadded ? String(value).padStart(width, '0') : String(value);
  // 1.234 could be taken for a thousand and more, and 1.2340 cannot.
  const extraZero = digits.at(-4) === '.' ? '0' : '';
  return before + digits + extraZero + after;
}

/** The part for positive numbers. A code that cannot be read has none. */
function firstSection(code: string): Token[] {
  if (code.length > MAX_CODE_LENGTH) return [];
  try {
    const tokens = tokenize(code);
    const end = tokens.findIndex(({ type }) => type === 'BREAK');
    return end < 0 ? tokens : tokens.slice(0, end);
  } catch {
    return [];
  }
}

/** Any other text is decoration, which would only make the number unreadable. */
function labelOf(tokens: Token[]): string {
  const label = tokens.map(textOf).join('');
  return currenciesOf(label) || UNIT.test(label.trim()) ? label : '';
}

function textOf({ type, value }: Token): string {
  if (type === 'LOCALE') return currencyOf(value);
  return LITERALS.has(type) ? value : '';
}

/** `tag` is a sign and perhaps a locale: `€-407`, `$-en-CA` or `EUR`. */
function currencyOf(tag: string): string {
  const [sign = '', ...rest] = tag.split('-');
  const locale = rest.join('-').toUpperCase().replace(/^0+/, '');
  const [code] = LOCALES.find(([, locales]) => locales.split(' ').includes(locale)) ?? [];
  return code && currenciesOf(sign)?.includes(code) ? code : sign;
}
