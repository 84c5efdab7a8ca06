import { InMemoryLRUCache } from '@apollo/utils.keyvaluecache';
import type { DocumentNode } from 'graphql';

/** Sizes are characters of source. A parsed document takes up to a few hundred bytes for each. */
export const DOCUMENT_CACHE = { max: 1000, maxSize: 300_000 };

export function documentStore(): InMemoryLRUCache<DocumentNode> {
  return new InMemoryLRUCache<DocumentNode>({ ...DOCUMENT_CACHE, sizeCalculation: ({ loc }) => loc!.end });
}
