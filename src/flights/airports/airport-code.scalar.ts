import { GraphQLError, GraphQLScalarType, Kind, print } from 'graphql';
import { findAirport } from './airports.js';

const EXPECTED = 'an IATA airport code, such as BOS';

function parseValue(value: unknown): string {
  if (typeof value !== 'string') throw new TypeError(`Expected ${EXPECTED}.`);
  const airport = findAirport(value);
  if (!airport) throw new TypeError(`Unknown airport "${value.slice(0, 20)}". Expected ${EXPECTED}.`);
  return airport.code;
}

/** A scalar rather than an enum, so that thousands of values stay out of introspection. */
export const AirportCodeScalar = new GraphQLScalarType<string, string>({
  name: 'AirportCode',
  description: 'An IATA airport code, written bare (BOS) or quoted ("BOS"), in any case.',
  extensions: { isBuiltIn: true },
  serialize: String,
  parseValue,
  parseLiteral: (node) => {
    if (node.kind === Kind.STRING || node.kind === Kind.ENUM) return parseValue(node.value);
    throw new GraphQLError(`Expected ${EXPECTED}, found ${print(node)}.`, { nodes: node });
  },
});
