/** What the API and the import do with each type of column that an application may add. */
import type { EntityProperty } from '@mikro-orm/core';
import { Float, Int, type ReturnTypeFunc } from '@nestjs/graphql';
import type { FieldProblems } from '../../platform/errors/field-problems.js';
import type { RailsRow } from '../../platform/files/rails/rails-row.js';
import { readBoolean } from '../../platform/files/values/text.js';
import { ValueError } from '../../platform/files/values/value-error.js';
import { DateScalar, DateTimeScalar } from '../../platform/graphql/scalars.js';

export interface ColumnType {
  /** Absent where the application must name one. */
  graphql?: ReturnTypeFunc;
  /** Reads a cell, as null if it is empty. Absent where the import cannot. */
  read?: (row: RailsRow, column: string) => unknown;
  /** Finds what the GraphQL type allows and the column does not. */
  check?: (problems: FieldProblems, field: string, value: never) => void;
  isTimestamp?: boolean;
}

const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
/** `-12`, or `12.0` from a tool that has only floats. */
const WHOLE_NUMBER = /^-?\d+(\.0+)?$/;
const NUMBER = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/i;
const DAY = /^\d{4}-\d\d-\d\d$/;
const MAX_SMALLINT = 32_767;
const MAX_REAL = 3.4e38;

export function columnTypeOf(property: EntityProperty): ColumnType {
  // `varchar(80)` is read as `varchar`.
  const sqlType = property.columnTypes[0]!.toLowerCase().replace(/\(.*\)/, '');
  if (sqlType.endsWith('[]')) return {};
  if (property.items) return enumeration(property.items);
  switch (sqlType) {
    case 'text':
    case 'citext':
    case 'char':
    case 'varchar':
    case 'character varying':
      return { graphql: () => String, read: (row, column) => row.freeText(column) };
    case 'int':
    case 'int4':
    case 'integer':
      return { graphql: () => Int, read: parsing(wholeNumber) };
    case 'smallint':
      return { graphql: () => Int, read: parsing(wholeNumber), check: within(MAX_SMALLINT) };
    case 'bigint':
      return { read: parsing((text) => matching(text, /^-?\d+$/, 'a whole number')) };
    case 'real':
      return { graphql: () => Float, read: parsing(number), check: within(MAX_REAL) };
    case 'double precision':
      return { graphql: () => Float, read: parsing(number) };
    case 'decimal':
    case 'numeric':
      return decimal(property);
    case 'bool':
    case 'boolean':
      return { graphql: () => Boolean, read: parsing(readBoolean) };
    case 'timestamptz':
    case 'timestamp with time zone':
      return { graphql: () => DateTimeScalar, read: (row, column) => row.time(column), isTimestamp: true };
    case 'date':
      return {
        graphql: () => DateScalar,
        read: parsing((text) => matching(text, DAY, 'a date as YYYY-MM-DD')),
      };
    case 'uuid':
      return {
        graphql: () => String,
        read: parsing((text) => matching(text, UUID, 'a UUID')),
        check: checkUuid,
      };
    case 'json':
    case 'jsonb':
      return { read: parsing(json) };
    default:
      return {};
  }
}

function enumeration(items: (string | number)[]): ColumnType {
  const itemFor = (text: string): string | number => {
    const spelledLike = (item: string | number): boolean => String(item).toLowerCase() === text.toLowerCase();
    const item = items.includes(text) ? text : items.find(spelledLike);
    if (item === undefined) throw new ValueError(text, `is not one of ${items.join(', ')}`);
    return item;
  };
  return {
    graphql: () => (typeof items[0] === 'string' ? String : Int),
    read: parsing(itemFor),
    check: (problems, field, value) => {
      if (!items.includes(value)) problems.add(field, 'NOT_ONE_OF', { choices: items.join(', ') });
    },
  };
}

function decimal({ precision, scale = 0 }: EntityProperty): ColumnType {
  return {
    graphql: () => Float,
    // As text, which keeps every digit.
    read: parsing((text) => matching(text, NUMBER, 'a number')),
    check: precision ? within(10 ** (precision - scale) - 10 ** -scale) : undefined,
  };
}

function within(limit: number): ColumnType['check'] {
  return (problems, field, value) => problems.requireRange(field, value, -limit, limit);
}

function checkUuid(problems: FieldProblems, field: string, value: string): void {
  if (!UUID.test(value)) problems.add(field, 'INVALID');
}

function parsing(parse: (text: string) => unknown): ColumnType['read'] {
  return (row, column) => row.parsed(column, parse);
}

function matching(text: string, pattern: RegExp, expected: string): string {
  if (!pattern.test(text)) throw new ValueError(text, `is not ${expected}`);
  return text;
}

function wholeNumber(text: string): number {
  return Number(matching(text, WHOLE_NUMBER, 'a whole number'));
}

function number(text: string): number {
  return Number(matching(text, NUMBER, 'a number'));
}

function json(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new ValueError(text, 'is not JSON');
  }
}
