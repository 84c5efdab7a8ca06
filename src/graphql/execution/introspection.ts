import { type DocumentNode, visit } from 'graphql';

const known = new WeakMap<DocumentNode, boolean>();

export function asksForIntrospection(document: DocumentNode): boolean {
  if (!known.has(document)) {
    known.set(document, false);
    visit(document, {
      Field: ({ name }) => {
        if (name.value === '__schema' || name.value === '__type') known.set(document, true);
      },
    });
  }
  return known.get(document)!;
}
