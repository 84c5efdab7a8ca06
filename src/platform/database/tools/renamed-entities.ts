import { type EntityMetadata, type EntityProperty, EntitySchema, Utils } from '@mikro-orm/postgresql';
import { declarationOf, type Entities } from '../discovery.js';

/** Copies of entities under other names, which describe their tables and leave `Post` to the application. */
export function renamedEntities(entities: Entities, prefix: string): EntitySchema[] {
  const names = entities.map(({ name }) => name);
  return entities.map((entity) => {
    const { tableName, properties, indexes, uniques, checks } = Utils.copy(declarationOf(entity), false);
    for (const property of Object.values<EntityProperty>(properties)) {
      const target = property.entity && Utils.className(property.entity() as Entities[number]);
      if (names.includes(target)) property.entity = () => prefix + target;
    }
    const copy = { name: prefix + entity.name, tableName, properties, indexes, uniques, checks };
    return EntitySchema.fromMetadata(copy as EntityMetadata);
  });
}
