import { GraphQLError, GraphQLScalarType, Kind } from 'graphql';

const DATE = /^\d{4}-\d\d-\d\d$/;
const DATE_TIME =
  /^(\d{4}-\d\d-\d\d)(T([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,9})?)?(Z|[+-]([01]\d|2[0-3])(:?[0-5]\d)?))?$/i;
// What PostgreSQL and a four-digit year have in common.
const STORABLE_YEAR = /^(?!0000)\d{4}-/;

/** A `DateTime`: an ISO string in plain rows, a `Date` in entities and arguments. */
export type Timestamp = string | Date;

// `Date` would roll February 30th over into March.
function isRealDate(text: string): boolean {
  const date = new Date(text);
  return STORABLE_YEAR.test(text) && !Number.isNaN(date.getTime()) && date.toISOString().startsWith(text);
}

function parseDateTime(text: string): Date | undefined {
  const date = DATE_TIME.exec(text)?.[1];
  if (!date || !isRealDate(date)) return undefined;
  const instant = new Date(text.toUpperCase().replace(/T.*[+-]\d\d$/, '$&:00'));
  return STORABLE_YEAR.test(instant.toISOString()) ? instant : undefined;
}

interface TextScalar<Value> {
  name: string;
  description: string;
  expected: string;
  parse: (text: string) => Value | undefined;
  serialize: (value: unknown) => string;
}

function textScalar<Value>({
  expected,
  parse,
  ...config
}: TextScalar<Value>): GraphQLScalarType<Value, string> {
  const parseValue = (value: unknown): Value => {
    const parsed = typeof value === 'string' ? parse(value) : undefined;
    if (parsed === undefined) throw new TypeError(`Expected ${expected}.`);
    return parsed;
  };
  return new GraphQLScalarType({
    ...config,
    extensions: { isBuiltIn: true },
    parseValue,
    parseLiteral: (node) => {
      if (node.kind !== Kind.STRING)
        throw new GraphQLError(`Expected ${expected}, in quotes.`, { nodes: node });
      return parseValue(node.value);
    },
  });
}

// The prefixes keep these apart from an application's scalars. `nameScalars` drops them from Airside's own schema.
export const DateTimeScalar = textScalar({
  name: 'AirsideDateTime',
  description:
    'An instant in ISO 8601, printed in UTC with milliseconds. Give an offset, or a date alone for 00:00 UTC.',
  expected: 'a real date and time with an offset, such as 2019-02-01T11:30:00Z, or a date alone',
  parse: parseDateTime,
  serialize: (value) => (typeof value === 'string' ? value : (value as Date).toISOString()),
});

export const DateScalar = textScalar({
  name: 'AirsideDate',
  description: 'A calendar date, as YYYY-MM-DD.',
  expected: 'a real date, as YYYY-MM-DD',
  parse: (text) => (DATE.test(text) && isRealDate(text) ? text : undefined),
  serialize: String,
});
