import { Property, type PropertyOptions } from '@mikro-orm/core';

/** A `timestamptz` column with the milliseconds that `Date` and the API have. */
export function TimestampProperty(options: PropertyOptions<object> = {}): PropertyDecorator {
  return Property({ type: 'datetime', length: 3, ...options }) as PropertyDecorator;
}
