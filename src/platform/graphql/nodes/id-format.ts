import { applyDecorators } from '@nestjs/common';
import { Field, ID } from '@nestjs/graphql';
import { invalidField } from '../../errors/app-error.js';
import { MAX_INT } from '../paging/list-args.js';
import { Computed } from '../plain-rows.js';

/** How one type's row numbers are written as ids that are unique across types. */
export class IdFormat {
  constructor(
    readonly prefix: string,
    private readonly max = MAX_INT,
  ) {}

  format(id: number): string {
    return this.prefix + id;
  }

  /** Takes the id with or without its prefix. */
  parse(text: string, field = 'id'): number {
    const digits = text.startsWith(this.prefix) ? text.slice(this.prefix.length) : text;
    if (!/^\d+$/.test(digits) || Number(digits) > this.max) {
      throw invalidField(field, 'INVALID_ID', { example: this.format(17) });
    }
    return Number(digits);
  }

  /** Keeps an absent id absent, and a null one null. */
  parseOptional(text: string | null | undefined, field: string): number | null | undefined {
    return text == null ? text : this.parse(text, field);
  }
}

/** A node's `id`: a number in the row, prefixed in the answer. */
export function IdField(ids: IdFormat): PropertyDecorator {
  return applyDecorators(
    Field(() => ID),
    Computed((row: { id: number }) => ids.format(row.id)),
  );
}
