import type { ReturnTypeFunc } from '@nestjs/graphql';
import type { FieldProblems } from '../../platform/errors/field-problems.js';
import type { AddedColumn } from './added-column.js';
import type { UserFieldOptions } from './user-field.decorator.js';

const DEFAULT_MAX_LENGTH = 255;

/** An added column that is in the API. */
export class AddedField {
  readonly name: string;
  readonly graphqlType?: ReturnTypeFunc;

  constructor(
    readonly column: AddedColumn,
    readonly options: UserFieldOptions,
  ) {
    this.name = column.name;
    this.graphqlType = options.type ?? column.type.graphql;
  }

  get isRequired(): boolean {
    return this.options.register === 'required';
  }

  /** Whether every user has a value, also the stand-in that answers a repeated registration. */
  get isNeverNull(): boolean {
    return !this.column.property.nullable && (this.isRequired || this.column.initialValue != null);
  }

  /** A value from a row, an entity or a client, any of which may have a timestamp as text. */
  typed(value: unknown): unknown {
    return this.column.type.isTimestamp && typeof value === 'string' ? new Date(value) : value;
  }

  /** What is to be stored of a client's value: text is trimmed, and blank text is null. */
  cleaned(given: unknown): unknown {
    const value = this.typed(given);
    if (typeof value !== 'string') return value;
    // Rails tables often have '' where others have null.
    const blank = this.column.initialValue === '' && !this.column.property.nullable ? '' : null;
    return value.trim() || blank;
  }

  check(problems: FieldProblems, value: unknown): void {
    const { name, column, options } = this;
    if (value === null || value === '') {
      const isRefused = this.isRequired || (value === null && !column.property.nullable);
      if (isRefused) problems.add(name, 'BLANK');
      return;
    }
    const countBefore = problems.found.length;
    if (typeof value === 'string') problems.limitText(name, value, this.maxLength);
    column.type.check?.(problems, name, value as never);
    if (problems.found.length > countBefore) return;
    const detail = options.validate?.(value as never);
    if (detail) problems.add(name, 'INVALID_VALUE', { detail });
  }

  private get maxLength(): number {
    const limitOfColumn = /char.*\((?<length>\d+)\)/.exec(this.column.property.columnTypes[0]!)?.groups
      ?.length;
    if (!limitOfColumn) return this.options.maxLength ?? DEFAULT_MAX_LENGTH;
    return Math.min(Number(limitOfColumn), this.options.maxLength ?? Infinity);
  }
}
