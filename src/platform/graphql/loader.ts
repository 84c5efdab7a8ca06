import DataLoader from 'dataloader';
import type { GraphqlContext } from './context.js';

/** Batches the look-ups of one operation into one statement. Nothing is cached, so a mutation is seen at once. */
export class Loader<Key, Value> {
  constructor(private readonly fetch: (keys: Key[]) => Promise<Map<Key, Value>>) {}

  static byId<Row extends { id: number }>(fetch: (ids: number[]) => Promise<Row[]>): Loader<number, Row> {
    return new Loader(async (ids) => new Map((await fetch(ids)).map((row) => [row.id, row])));
  }

  load(context: GraphqlContext, key: Key): Promise<Value | null> {
    context.loaders ??= new Map();
    if (!context.loaders.has(this)) {
      context.loaders.set(this, new DataLoader((keys) => this.batch(keys as Key[]), { cache: false }));
    }
    return context.loaders.get(this)!.load(key) as Promise<Value | null>;
  }

  private async batch(keys: Key[]): Promise<(Value | null)[]> {
    const found = await this.fetch([...new Set(keys)]);
    return keys.map((key) => found.get(key) ?? null);
  }
}
