import { execute, type ExecutionResult, type OperationDefinitionNode } from 'graphql';
import { LRUCache } from 'lru-cache';
import type { GraphqlContext } from '../context.js';
import { compile, type Compiled } from './compile.js';
import type { Operation, Variables } from './operation.js';

// Compiling costs more than a few interpreted runs, so one-off documents are never compiled.
const RUNS_BEFORE_COMPILING = 3;
// Sizes are characters of source.
const COMPILED_CACHE = { max: 200, maxSize: 100_000 };
const LONGEST_COMPILED = 10_000;
// However many documents come, compiling takes at most a twentieth of the time.
const REST_PER_COMPILE = 20;

/** Runs an operation: interpreted at first, and compiled by graphql-jit once it has proved to be in use. */
export class Executor {
  private readonly runs = new WeakMap<OperationDefinitionNode, number>();
  private readonly compiled = new LRUCache<OperationDefinitionNode, Compiled>(COMPILED_CACHE);
  private nextCompileAt = 0;

  run(
    operation: Operation,
    coerced: Variables,
    contextValue: GraphqlContext,
  ): Promise<ExecutionResult> | ExecutionResult {
    const { schema, document, definition, variables } = operation;
    const compiled = this.compiled.get(definition) ?? this.compileIfDue(operation);
    return (
      compiled?.(coerced, contextValue) ??
      execute({
        schema,
        document,
        operationName: definition.name?.value,
        contextValue,
        variableValues: variables,
      })
    );
  }

  private compileIfDue(operation: Operation): Compiled | undefined {
    const { document, definition } = operation;
    const runs = (this.runs.get(definition) ?? 0) + 1;
    this.runs.set(definition, runs);
    const [size, startedAt] = [document.loc!.end, performance.now()];
    if (runs <= RUNS_BEFORE_COMPILING || size > LONGEST_COMPILED || startedAt < this.nextCompileAt)
      return undefined;
    const compiled = compile(operation);
    this.nextCompileAt = startedAt + (performance.now() - startedAt) * REST_PER_COMPILE;
    // What the cache drops earns its place again; what cannot be compiled is not tried again.
    this.runs.set(definition, compiled ? 0 : -Infinity);
    if (compiled) this.compiled.set(definition, compiled, { size });
    return compiled;
  }
}
