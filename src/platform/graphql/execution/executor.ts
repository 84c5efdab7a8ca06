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
  private readonly uncompilable = new WeakSet<OperationDefinitionNode>();
  private nextCompileAt = 0;

  run(
    operation: Operation,
    coerced: Variables,
    context: GraphqlContext,
  ): Promise<ExecutionResult> | ExecutionResult {
    const compiled = this.compiled.get(operation.definition) ?? this.compileIfDue(operation);
    return compiled?.(coerced, context) ?? interpret(operation, context);
  }

  private compileIfDue(operation: Operation): Compiled | undefined {
    const { document, definition } = operation;
    const size = document.loc!.end;
    if (size > LONGEST_COMPILED || this.uncompilable.has(definition)) return undefined;
    if (this.countRun(definition) <= RUNS_BEFORE_COMPILING) return undefined;
    if (performance.now() < this.nextCompileAt) return undefined;

    const compiled = this.compileAndRest(operation);
    if (compiled) this.compiled.set(definition, compiled, { size });
    else this.uncompilable.add(definition);
    // What the cache drops must earn its place again.
    this.runs.delete(definition);
    return compiled;
  }

  private countRun(definition: OperationDefinitionNode): number {
    const runs = (this.runs.get(definition) ?? 0) + 1;
    this.runs.set(definition, runs);
    return runs;
  }

  private compileAndRest(operation: Operation): Compiled | undefined {
    const startedAt = performance.now();
    const compiled = compile(operation);
    const duration = performance.now() - startedAt;
    this.nextCompileAt = startedAt + duration * REST_PER_COMPILE;
    return compiled;
  }
}

function interpret(
  { schema, document, definition, variables }: Operation,
  context: GraphqlContext,
): Promise<ExecutionResult> | ExecutionResult {
  const operationName = definition.name?.value;
  return execute({ schema, document, operationName, contextValue: context, variableValues: variables });
}
