import DataLoader from 'dataloader';

// A symbol, because the context may be an application's, with `loaders` of its own.
const BATCHES = Symbol('batches');

interface Operation {
  [BATCHES]?: Map<object, DataLoader<unknown, unknown>>;
}

/** Batches the look-ups of one operation into one statement. Nothing is cached, so a mutation is seen at once. */
export class Loader<Key, Value> {
  constructor(private readonly fetch: (keys: Key[]) => Promise<Map<Key, Value>>) {}

  static byId<Row extends { id: number }>(fetch: (ids: number[]) => Promise<Row[]>): Loader<number, Row> {
    return new Loader(async (ids) => new Map((await fetch(ids)).map((row) => [row.id, row])));
  }

  /** `context` is the operation's GraphQL context. Resolves to null for a key that was not found. */
  load(context: object, key: Key): Promise<Value | null> {
    const operation: Operation = context;
    operation[BATCHES] ??= new Map();
    let batches = operation[BATCHES].get(this);
    if (!batches) {
      batches = new DataLoader((keys) => this.batch(keys as Key[]), { cache: false });
      operation[BATCHES].set(this, batches);
    }
    return batches.load(key) as Promise<Value | null>;
  }

  private async batch(keys: Key[]): Promise<(Value | null)[]> {
    const found = await this.fetch([...new Set(keys)]);
    return keys.map((key) => found.get(key) ?? null);
  }
}
