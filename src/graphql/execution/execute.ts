import { LRUCache } from 'lru-cache';
import {
  BREAK,
  type DocumentNode,
  execute,
  type ExecutionResult,
  type GraphQLSchema,
  type OperationDefinitionNode,
  visit,
} from 'graphql';
import { type CompiledQuery, compileQuery, isCompiledQuery } from 'graphql-jit';
import type { GraphqlContext } from '../context.js';

export interface Operation {
  schema: GraphQLSchema;
  document: DocumentNode;
  definition: OperationDefinitionNode;
  variables: Record<string, unknown> | undefined;
}

// Compiling costs about as much as fifty interpreted runs save, so one-off documents are never compiled.
const RUNS_BEFORE_COMPILING = 3;

/** Runs an operation: interpreted at first, and compiled by graphql-jit once it has proved to be in use. */
export class Executor {
  private readonly runs = new WeakMap<OperationDefinitionNode, number>();
  private readonly compiled = new LRUCache<OperationDefinitionNode, CompiledQuery>({ max: 200 });

  run(operation: Operation, contextValue: GraphqlContext): Promise<ExecutionResult> | ExecutionResult {
    const { schema, document, definition, variables } = operation;
    const compiled = this.compiled.get(definition) ?? this.compileIfDue(operation);
    if (compiled) return compiled.query(undefined, contextValue, variables ?? {});
    const operationName = definition.name?.value;
    return execute({ schema, document, operationName, contextValue, variableValues: variables });
  }

  private compileIfDue({ schema, document, definition }: Operation): CompiledQuery | undefined {
    const runs = (this.runs.get(definition) ?? 0) + 1;
    this.runs.set(definition, runs);
    if (runs !== RUNS_BEFORE_COMPILING + 1 || hasDirectives(document)) return undefined;
    const compiled = compileQuery(schema, document, definition.name?.value);
    if (!isCompiledQuery(compiled)) return undefined;
    this.compiled.set(definition, compiled);
    // Should the cache drop it, it earns its place again.
    this.runs.delete(definition);
    return compiled;
  }
}

// graphql-jit and graphql-js disagree on @skip and @include where fragments overlap.
function hasDirectives(document: DocumentNode): boolean {
  let found = false;
  visit(document, {
    Directive: () => {
      found = true;
      return BREAK;
    },
  });
  return found;
}
