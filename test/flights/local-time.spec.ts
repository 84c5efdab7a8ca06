import fc from 'fast-check';
import { expect, it } from 'vitest';
import { findAirport } from '#app/flights/airports/airports.js';
import { instantsAt, localDay, localToUtc } from '#app/flights/airports/local-time.js';

const utc = (text) => Date.parse(`${text}Z`);
const boston = findAirport('bos').timeZone;

it('knows the hour that the clocks skip and the one they repeat', () => {
  expect(instantsAt(boston, utc('2026-03-08T02:30'))).toEqual([]);
  expect(localToUtc(boston, utc('2026-03-08T02:30'))).toBe(utc('2026-03-08T07:30'));
  expect(instantsAt(boston, utc('2026-11-01T01:30'))).toEqual([
    utc('2026-11-01T05:30'),
    utc('2026-11-01T06:30'),
  ]);
});

it('agrees with Intl around every change of the clocks', () => {
  for (const code of ['BOS', 'LHR', 'SYD', 'LDH', 'KTM', 'SCL', 'CXI', 'PPG', 'CMN']) {
    const { timeZone } = findAirport(code);
    const format = new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'medium' });
    const changes = fc.constantFrom('02-15', '03-08', '03-29', '04-05', '09-06', '10-04', '10-25', '11-01');
    const property = fc.property(changes, fc.integer({ min: -96, max: 96 }), (date, quarters) => {
      const instant = utc(`2026-${date}T00:00`) + quarters * 900_000;
      const shown = format.format(instant);
      expect(instantsAt(timeZone, utc(shown.replace(' ', 'T')))).toContain(instant);
      expect(localDay(timeZone, instant)).toBe(Date.parse(shown.slice(0, 10)));
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  }
});
