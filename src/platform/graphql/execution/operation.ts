import type { DocumentNode, GraphQLSchema, OperationDefinitionNode } from 'graphql';

export type Variables = Record<string, unknown>;

/** An operation of a document that has passed validation. */
export interface Operation {
  schema: GraphQLSchema;
  document: DocumentNode;
  definition: OperationDefinitionNode;
  /** As the client sent them. */
  variables?: Variables;
}
