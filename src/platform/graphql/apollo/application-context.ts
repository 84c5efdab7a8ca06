import { UsageError } from '../../errors/usage-error.js';
import type { GraphqlContext } from '../context.js';

const RESERVED = ['request', 'reply', 'settings', 'pacer', 'viewer'];

type Values = Record<string, unknown> | null | undefined;
type ContextFunction = (...args: unknown[]) => Values | Promise<Values>;

/** The application's `context` option, an object or a function, whose values join Airside's context. */
export class ApplicationContext {
  // As in Apollo, the function runs once for all the operations of a batch.
  private readonly byRequest = new WeakMap<object, Promise<Values>>();

  constructor(
    private readonly option: Values | ContextFunction,
    private readonly platform: string,
  ) {
    if (typeof option !== 'function') assertNoReservedName(option, {});
  }

  async joinedWith(context: GraphqlContext): Promise<GraphqlContext> {
    if (!this.byRequest.has(context.request)) this.byRequest.set(context.request, this.valuesFor(context));
    const values = await this.byRequest.get(context.request);
    if (!values) return context;
    assertNoReservedName(values, context);
    // A context may be an instance of a class.
    const joined = Object.create(Object.getPrototypeOf(values) as object) as GraphqlContext;
    return Object.assign(joined, values, context, {
      req: values.req ?? context.req,
      res: values.res ?? context.res,
    });
  }

  private async valuesFor({ request, reply }: GraphqlContext): Promise<Values> {
    if (typeof this.option !== 'function') return this.option;
    // The arguments that each of Apollo's integrations gives.
    return this.platform === 'fastify'
      ? this.option(request, reply)
      : this.option({ req: request, res: reply });
  }
}

function assertNoReservedName(values: Values, context: object): void {
  const name = RESERVED.find(
    (key) => values?.[key] !== undefined && values[key] !== Reflect.get(context, key),
  );
  if (name)
    throw new UsageError(
      `Airside uses \`context.${name}\`. Give the value in \`apollo.context\` another name.`,
    );
}
