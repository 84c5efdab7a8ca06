type Params = Record<string, unknown>;

/** Puts a body as graphql_devise's clients may send it into the form that Apollo takes. */
export function normalizedBody(body: unknown): unknown {
  // Rails' name for a body that is an array.
  const unwrapped = isParams(body) && Array.isArray(body._json) ? body._json : body;
  return Array.isArray(unwrapped) ? unwrapped.map(withParsedVariables) : withParsedVariables(unwrapped);
}

export function documentIn(params: unknown): string {
  return isParams(params) && typeof params.query === 'string' ? params.query : '';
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
