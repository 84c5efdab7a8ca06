import { type Cell, columnKey } from '../../platform/files/row.js';
import { isMissing, readBoolean } from '../../platform/files/values/text.js';
import { ValueError } from '../../platform/files/values/value-error.js';
import type { FieldSource, Layout } from './field-source.js';

/**
 * The Expedia "Flight Prices" layout, which lists each itinerary's segments joined by `||`.
 * Airports come from the segments: startingAirport is what was searched for, not always what is flown.
 */
export function expediaLayout(columns: readonly string[]): Layout | undefined {
  const keys = columns.map(columnKey);
  const position = (name: string): number => keys.indexOf(columnKey(name));
  const segments = (name: string): ((cells: readonly Cell[]) => string[]) => {
    const index = position(name);
    return (cells) => (isMissing(cells[index]) ? [] : String(cells[index]).split('||'));
  };
  const from = (name: string, pick: (values: string[], cells: readonly Cell[]) => Cell): FieldSource => {
    const read = segments(name);
    return { label: name, units: {}, read: (cells) => pick(read(cells), cells) };
  };
  if (position('segmentsDepartureAirportCode') < 0) return undefined;

  const seconds = segments('segmentsDurationInSeconds');
  const basic = position('isBasicEconomy');
  const times = (end: string): string =>
    position(`segments${end}TimeRaw`) < 0 ? `segments${end}TimeEpochSeconds` : `segments${end}TimeRaw`;
  const layout: Layout = {
    airportDeparture: from('segmentsDepartureAirportCode', (codes) => codes[0]),
    airportArrival: from('segmentsArrivalAirportCode', (codes) => codes.at(-1)),
    departsAt: from(times('Departure'), (values) => values[0]),
    arrivesAt: from(times('Arrival'), (values) => values.at(-1)),
    airline: from('segmentsAirlineName', (names) => [...new Set(names)].join(' / ')),
    stops: from('segmentsDepartureAirportCode', (codes) => codes.length - 1),
    duration: from('segmentsDurationInSeconds', totalMinutes),
    flightClass: from('segmentsCabinCode', (cabins, cells) => {
      if (!isMissing(cells[basic]) && readBoolean(cells[basic])) return 'SAVER';
      const lengths = seconds(cells).map(Number);
      return cabins[lengths.indexOf(Math.max(...lengths))] ?? cabins[0];
    }),
  };
  return Object.fromEntries(Object.entries(layout).filter(([, source]) => position(source.label) >= 0));
}

function totalMinutes(seconds: string[]): number | undefined {
  if (seconds.length === 0 || seconds.some(isMissing)) return undefined;
  const total = seconds.reduce((sum, value) => sum + Number(value), 0);
  if (Number.isNaN(total)) throw new ValueError(seconds.join('||'), 'is not a list of seconds');
  return total / 60;
}
