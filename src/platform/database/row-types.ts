import pg from 'pg';

const { INT8, NUMERIC, DATE, TIMESTAMPTZ } = pg.types.builtins;
const parseTimestamp = pg.types.getTypeParser(TIMESTAMPTZ) as (text: string) => Date;

/** How plain rows arrive: already as GraphQL prints them, so that no `Date` is built per value. */
export const rowTypes = new pg.TypeOverrides();
rowTypes.setTypeParser(INT8, Number);
rowTypes.setTypeParser(NUMERIC, Number);
rowTypes.setTypeParser(DATE, (text: string) => text);
rowTypes.setTypeParser(TIMESTAMPTZ, isoTimestamp);

/** `2019-02-01 11:30:00.5+00` becomes `2019-02-01T11:30:00.500Z`. */
function isoTimestamp(text: string): string {
  if (!text.endsWith('+00')) return parseTimestamp(text).toISOString();
  const milliseconds = text.slice(20, -3).padEnd(3, '0').slice(0, 3);
  return `${text.slice(0, 10)}T${text.slice(11, 19)}.${milliseconds}Z`;
}
