import { type EntityMetadata, Property, type PropertyOptions } from '@mikro-orm/core';

const propertiesByEntity = new WeakMap<object, string[]>();

/**
 * Declares a column that only SQL uses, for MikroORM's schema diff. A running application's entity lacks it,
 * because MikroORM would read a generated column back after every write.
 */
export function SchemaOnlyColumn(property: string, options: PropertyOptions<object>): ClassDecorator {
  return (entity) => {
    Property(options)(entity.prototype as object, property);
    propertiesByEntity.set(entity, [...(propertiesByEntity.get(entity) ?? []), property]);
  };
}

export function dropSchemaOnlyColumns(meta: EntityMetadata): void {
  for (const property of propertiesByEntity.get(meta.class) ?? []) meta.removeProperty(property);
}
