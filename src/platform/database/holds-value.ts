import { type EntityProperty, ReferenceKind } from '@mikro-orm/core';

/** Whether a property's value is its column's: that of a scalar, or of a relation that maps to its id. */
export function holdsValue({ kind, mapToPk, owner }: EntityProperty): boolean {
  return kind === ReferenceKind.SCALAR || Boolean(mapToPk && owner);
}
