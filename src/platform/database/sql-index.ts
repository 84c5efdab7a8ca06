import { Index, type IndexOptions } from '@mikro-orm/core';

/**
 * Declares a partial or expression index, which MikroORM compares by name alone.
 * `definition` is what follows the table's name: `(id) where role = 'ADMIN'`.
 */
export function SqlIndex(name: string, definition: string, { unique = false } = {}): ClassDecorator {
  const create = unique ? 'create unique index' : 'create index';
  const expression = (table: { toString(): string }): string =>
    `${create} ${name} on ${table.toString()} ${definition}`;
  const options: IndexOptions<object> = { name, expression };
  return Index(options) as ClassDecorator;
}
