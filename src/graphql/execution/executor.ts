import {
  type DocumentNode,
  execute,
  type ExecutionResult,
  type GraphQLSchema,
  type OperationDefinitionNode,
} from 'graphql';
import type { CompiledQuery } from 'graphql-jit';
import { LRUCache } from 'lru-cache';
import type { GraphqlContext } from '../context.js';
import { compile } from './compile.js';

export type Variables = Record<string, unknown>;

export interface Operation {
  schema: GraphQLSchema;
  document: DocumentNode;
  definition: OperationDefinitionNode;
  /** As the client sent them. */
  variables?: Variables;
}

// Compiling costs more than a few interpreted runs, so one-off documents are never compiled.
const RUNS_BEFORE_COMPILING = 3;

/** Runs an operation: interpreted at first, and compiled by graphql-jit once it has proved to be in use. */
export class Executor {
  private readonly runs = new WeakMap<OperationDefinitionNode, number>();
  private readonly compiled = new LRUCache<OperationDefinitionNode, CompiledQuery>({ max: 200 });

  run(
    operation: Operation,
    coerced: Variables,
    contextValue: GraphqlContext,
  ): Promise<ExecutionResult> | ExecutionResult {
    const { schema, document, definition, variables } = operation;
    const compiled = this.compiled.get(definition) ?? this.compileIfDue(operation);
    if (compiled) return compiled.query(undefined, contextValue, coerced);
    return execute({
      schema,
      document,
      operationName: definition.name?.value,
      contextValue,
      variableValues: variables,
    });
  }

  private compileIfDue({ schema, document, definition }: Operation): CompiledQuery | undefined {
    const runs = this.runs.get(definition) ?? 0;
    this.runs.set(definition, runs + 1);
    const compiled = runs === RUNS_BEFORE_COMPILING ? compile(schema, document, definition) : undefined;
    if (!compiled) return undefined;
    this.compiled.set(definition, compiled);
    // Should the cache drop it, it earns its place again.
    this.runs.delete(definition);
    return compiled;
  }
}
