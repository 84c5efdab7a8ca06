// Builds a long regular expression from named parts. A flag on any part applies to the whole.

export function inOrder(...parts: RegExp[]): RegExp {
  return joined(parts, '');
}

/** Tried from left to right. */
export function anyOf(...choices: RegExp[]): RegExp {
  return joined(choices, '|');
}

export function optional(...parts: RegExp[]): RegExp {
  const { source, flags } = inOrder(...parts);
  return new RegExp(`(?:${source})?`, flags);
}

export function named(name: string, { source, flags }: RegExp): RegExp {
  return new RegExp(`(?<${name}>${source})`, flags);
}

/** Matches only the whole of a text. */
export function whole(...parts: RegExp[]): RegExp {
  return inOrder(/^/, ...parts, /$/);
}

function joined(parts: RegExp[], separator: string): RegExp {
  const source = parts.map((part) => `(?:${part.source})`).join(separator);
  const flags = new Set(parts.flatMap((part) => [...part.flags]));
  return new RegExp(source, [...flags].join(''));
}
