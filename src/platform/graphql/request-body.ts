type Params = Record<string, unknown>;

const VALUE_MEMORY = 64;

/** Puts a body as graphql_devise's clients may send it into the form that Apollo takes. */
export function normalizedBody(body: unknown): unknown {
  // Rails' name for a body that is an array.
  const unwrapped = isParams(body) && Array.isArray(body._json) ? body._json : body;
  return Array.isArray(unwrapped) ? unwrapped.map(withParsedVariables) : withParsedVariables(unwrapped);
}

export function documentIn(params: unknown): string {
  return isParams(params) && typeof params.query === 'string' ? params.query : '';
}

/** About how many bytes it takes once parsed, which for `[{},{},…]` is twenty times its length. */
export function memoryOfBody(body: unknown): number {
  let memory = 0;
  // A list of its own rather than recursion, because the nesting is the client's choice.
  const pending = [body];
  while (pending.length > 0) {
    const value = pending.pop();
    memory += VALUE_MEMORY + (typeof value === 'string' ? 2 * value.length : 0);
    if (isParams(value)) for (const item of Object.values(value)) pending.push(item);
  }
  return memory;
}

function withParsedVariables(params: unknown): unknown {
  if (!isParams(params) || typeof params.variables !== 'string') return params;
  try {
    return withParsedVariables({
      ...params,
      variables: params.variables.trim() ? (JSON.parse(params.variables) as unknown) : null,
    });
  } catch {
    // Apollo refuses it.
    return params;
  }
}

function isParams(value: unknown): value is Params {
  return typeof value === 'object' && value !== null;
}
