import { type EntityClass, ManyToOne, type ManyToOneOptions } from '@mikro-orm/core';

/** A many-to-one relation whose property holds the id, as the plain rows of a read do. */
export function ForeignKey(
  target: () => EntityClass<object>,
  options: ManyToOneOptions<object, object>,
): PropertyDecorator {
  return ManyToOne(target, {
    mapToPk: true,
    updateRule: 'no action',
    // Tracking would give every new entity an accessor, which only flushes before a query need.
    trackChanges: false,
    ...options,
  }) as PropertyDecorator;
}
