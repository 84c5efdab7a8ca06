/**
 * How MikroORM finds the entities. An entity that extends a listed one and names the same table is its stand-in:
 * `em.find(User)` and `@ManyToOne(() => User)` then give the subclass. Each ORM works on its own copy of the
 * decorators' metadata, so other applications in the process are not affected.
 */
import {
  type AnyEntity,
  Configuration,
  defineConfig,
  type EntityClass,
  type EntityMetadata,
  type EntityProperty,
  EntitySchema,
  MetadataDiscovery,
  MetadataStorage,
  type Options,
  ReferenceKind,
  UnderscoreNamingStrategy,
} from '@mikro-orm/postgresql';
import { dropSchemaOnlyColumns } from './schema-only-column.js';

type Entity = EntityClass<AnyEntity>;
export type Entities = Entity[];

/** What an entity's own decorators say. It is shared by the whole process, and must not be changed. */
export function declarationOf(entity: Entity): EntityMetadata {
  return MetadataStorage.getMetadataFromDecorator(entity);
}

export function discoveryOptions(
  entities: Entities,
  { withSchemaOnlyColumns = false } = {},
): Pick<Options, 'entities' | 'discovery'> {
  const standIns = standInsAmong(entities);
  return {
    entities: [...new Set(entities)].map((entity) => (standIns.has(entity) ? asAbstract(entity) : entity)),
    discovery: {
      warnWhenNoEntities: false,
      onMetadata: (meta) => {
        if (!withSchemaOnlyColumns) dropSchemaOnlyColumns(meta);
        for (const [base, standIn] of standIns) {
          const relations = Object.values(meta.properties).filter(({ type }) => type === base.name);
          for (const relation of relations) redirect(relation, standIn);
        }
      },
      afterDiscovered: (storage) => {
        for (const [base, standIn] of standIns) storage.set(base.name, storage.get(standIn.name));
      },
    },
  };
}

/** An entity's columns, with all that MikroORM infers about them, before there is a database. */
export function metadataOf(entity: Entity, entities: Entities): EntityMetadata {
  const config = new Configuration(defineConfig(discoveryOptions(entities)), false);
  const discovery = new MetadataDiscovery(new MetadataStorage(), config.getPlatform(), config);
  return discovery.discoverSync().get(entity.name);
}

/** By the entity that each stands in for. */
function standInsAmong(entities: Entities): Map<Entity, Entity> {
  const standIns = new Map<Entity, Entity>();
  const classes = entities.filter((entity) => typeof entity === 'function');
  for (const base of classes) {
    const standIn = classes.find((entity) => standsInFor(entity, base));
    if (standIn) standIns.set(base, standIn);
  }
  return standIns;
}

function standsInFor(entity: Entity, base: Entity): boolean {
  if (!(entity.prototype instanceof base)) return false;
  const { tableName, discriminatorColumn } = declarationOf(base);
  // Single table inheritance is MikroORM's own way to share a table.
  if (!tableName || discriminatorColumn) return false;
  return declarationOf(entity).tableName === tableName;
}

function asAbstract(entity: Entity): EntitySchema {
  return EntitySchema.fromMetadata({ ...declarationOf(entity), abstract: true } as EntityMetadata);
}

function redirect(relation: EntityProperty, standIn: Entity): void {
  // A pivot table's column is named after the class, and must stay `user_id` when a subclass arrives.
  if (relation.kind === ReferenceKind.MANY_TO_MANY && relation.owner && !relation.pivotEntity)
    relation.inverseJoinColumns ??= [new UnderscoreNamingStrategy().joinKeyColumnName(relation.type)];
  relation.type = standIn.name;
  relation.entity = () => standIn;
}
