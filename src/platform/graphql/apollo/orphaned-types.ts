import type { Type } from '@nestjs/common';
import { TypeMetadataStorage } from '@nestjs/graphql';
import type { GraphQLNamedType, GraphQLSchema } from 'graphql';

/** Marks the types of `buildSchemaOptions.orphanedTypes`, which stay in the schema though no field has them. */
export function markOrphanedTypes(schema: GraphQLSchema, references: object[] = []): void {
  for (const reference of references) {
    const type = schema.getType(nameOf(reference) ?? '');
    if (type) type.extensions = { ...type.extensions, isOrphanKept: true };
  }
}

/** For `pruneSchema`. */
export const KEEP_ORPHANS = {
  skipPruning: ({ extensions }: GraphQLNamedType): boolean => extensions.isOrphanKept === true,
};

function nameOf(reference: object): string | undefined {
  const target = reference as Type;
  const metadata =
    TypeMetadataStorage.getObjectTypeMetadataByTarget(target) ??
    TypeMetadataStorage.getInputTypeMetadataByTarget(target) ??
    TypeMetadataStorage.getInterfaceMetadataByTarget(target) ??
    TypeMetadataStorage.getEnumsMetadata().find(({ ref }) => ref === reference);
  return metadata?.name;
}
