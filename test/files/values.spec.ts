import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { UsageError } from '#app/platform/errors/usage-error.js';
import { UnsettledError } from '#app/platform/files/values/convention.js';
import { readMinutes } from '#app/platform/files/values/durations.js';
import { MomentReader } from '#app/platform/files/values/moments.js';
import { readMoney } from '#app/platform/files/values/money.js';
import { NumberReader } from '#app/platform/files/values/numbers.js';
import { readBoolean } from '#app/platform/files/values/text.js';
import { ValueError } from '#app/platform/files/values/value-error.js';

describe('numbers', () => {
  it('reads amounts as any of these locales writes them', () => {
    const locales = fc.constantFrom('en-US', 'de-DE', 'fr-FR', 'de-CH', 'en-IN', 'pt-BR', 'sv-SE');
    const property = fc.property(fc.integer({ min: -1e9, max: 1e9 }), locales, (cents, locale) => {
      const text = (cents / 100).toLocaleString(locale, { minimumFractionDigits: 2 });
      expect(new NumberReader().read(text)).toBe(cents / 100);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it.each(['1,2,3', '12,34.5', '1 2', 'about 5', '0x10', 'inf', '1e999', '.', '-', 'e5'])(
    'rejects %s',
    (text) => {
      expect(() => new NumberReader().read(text)).toThrow(ValueError);
    },
  );

  it('reads 1,234 only once the file or a flag has shown its decimal mark', () => {
    const numbers = new NumberReader();
    expect(() => numbers.read('1,234')).toThrow(/--decimal point or --decimal comma/);
    numbers.read('9.50');
    expect(numbers.read('1,234')).toBe(1234);
    expect(() => numbers.read('9,50')).toThrow(UsageError);
    expect(new NumberReader('comma').read('1.234')).toBe(1234);
    expect(new NumberReader('comma').read(1.234)).toBe(1.234);
  });
});

describe('money', () => {
  it.each([
    ['£66.99', 66.99, 'GBP'],
    ['£ 12 . 30', 12.3, 'GBP'],
    ['1.234,50 €', 1234.5, 'EUR'],
    ['£1,234', 1234, 'GBP'],
    ['1.234 €', 1234, 'EUR'],
    ['usd 12', 12, 'USD'],
    ['$1,200.50 CAD', 1200.5, 'CAD'],
    ['R$ 99,90', 99.9, 'BRL'],
    ['49,- €', 49, 'EUR'],
    ['-€5', -5, 'EUR'],
    ['2.486E+2', 248.6, undefined],
  ])('reads %s', (text, amount, code) => {
    expect(readMoney(text, new NumberReader())).toEqual({ amount, currencies: code && [code] });
  });

  it.each(['about 12', '€12 USD', '12k', '€', '#DIV/0!', '10-20'])('rejects %s', (text) => {
    expect(() => readMoney(text, new NumberReader())).toThrow(ValueError);
  });
});

describe('dates and times', () => {
  const iso = (text, reader = new MomentReader()) => new Date(reader.readInstant(text)).toISOString();

  it.each([
    '2026-04-20T14:30:00Z',
    '2026-04-20 14:30:00.000412',
    '2026-04-20 14:30:00 UTC',
    '2026-04-20 16:30:00+02',
    '2026-04-20 10:30:00 -0400',
    '2026-04-20T20:00+05:30',
    '2026-04-20T16:30+02:00[Europe/Paris]',
    '2026/4/20 2:30 PM',
    '4/20/2026, 2:30:00\u202fp.m.',
    '20.04.2026 14.30',
    '20/04/2026 14h30',
    '20APR26 1430',
    '20APR2026:14:30:00',
    '20-Apr-26 14:30',
    'April 20th, 2026 at 10:30am EDT',
    '20 de abril de 2026 14:30',
    'Mon, 20 Apr 2026 14:30:00 GMT',
    'Mon Apr 20 14:30:00 2026',
    'Mon Apr 20 2026 16:30:00 GMT+0200 (Central European Summer Time)',
    '20260420T143000Z',
    '1776695400',
    1776695400000,
    '46132.6041666667',
  ])('reads %s', (text) => {
    expect(iso(text)).toBe('2026-04-20T14:30:00.000Z');
  });

  it.each([
    ['12:05 AM', { time: 5 * 60_000 }],
    ['12pm', { time: 12 * 3_600_000 }],
    ['0600', { time: 6 * 3_600_000 }],
    ['00:45+1', { time: 45 * 60_000, daysLater: 1 }],
    ['2026-04-20T??:??', { day: Date.UTC(2026, 3, 20) }],
    ['10APR26', { day: Date.UTC(2026, 3, 10) }],
    ['20 Apr 2026', { day: Date.UTC(2026, 3, 20) }],
    ['Apr 20, 2026', { day: Date.UTC(2026, 3, 20) }],
    ['03.04.2026', { day: Date.UTC(2026, 3, 3) }],
  ])('reads the part that %s gives', (text, moment) => {
    expect(new MomentReader().read(text)).toEqual(moment);
  });

  it.each([
    '2026-02-30',
    '2026-02-30T10:00',
    '2026-04-20 25:00',
    '2026-04-20 14:30 PM',
    '2026-04-20 14:30 IST',
    '2026-04-20 14:30 (CST)',
    '2026-04-20T14:30+25:00',
    'Apr 20',
    '13/13/2026',
    'soon',
  ])('rejects %s', (text) => {
    expect(() => new MomentReader().read(text)).toThrow(ValueError);
  });

  it('reads 03/04/2026 only once the file or a flag has shown its order', () => {
    const moments = new MomentReader();
    expect(iso('04/04/2026', moments)).toMatch('2026-04-04');
    expect(() => moments.read('03/04/2026')).toThrow(UnsettledError);
    moments.read('25/04/2026');
    expect(iso('03/04/2026', moments)).toMatch('2026-04-03');
    expect(() => moments.read('04/25/2026')).toThrow(/written in different ways.*--date-order/);
    expect(iso('03/04/2026', new MomentReader('mdy'))).toMatch('2026-03-04');
    expect(() => new MomentReader('mdy').read('25/04/2026')).toThrow(ValueError);
  });
});

it.each(['PT2H29M', '0.02:29:00', '2:29', '2h 29m', '2 hr 29 min', '2h29', '149 min', '149', 149])(
  'reads %s as 149 minutes',
  (text) => {
    expect(readMinutes(text, new NumberReader())).toBe(149);
  },
);

it('reads booleans as spreadsheets, Python, PostgreSQL and SQLite write them', () => {
  expect(['TRUE', 'True', 't', 1, 'yes'].map(readBoolean)).toEqual(Array(5).fill(true));
  expect(['FALSE', 'False', 'f', 0, 'No'].map(readBoolean)).toEqual(Array(5).fill(false));
  expect(() => readBoolean('maybe')).toThrow(ValueError);
});
