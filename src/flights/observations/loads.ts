import { copyLine } from './copy-format.js';
import type { Observation } from './observation.js';

const ROWS_PER_LOAD = 5000;

/** Observations in COPY's format. */
export class Load {
  rows = 0;
  newestRecordedAt = 0;
  private length = 0;

  constructor(private buffer: Buffer = Buffer.alloc(0)) {}

  get bytes(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  add(batch: Observation[]): void {
    const text = batch.map(copyLine).join('');
    const needed = this.length + Buffer.byteLength(text);
    if (needed > this.buffer.length) this.buffer = Buffer.concat([this.bytes], needed * 2);
    this.length += this.buffer.write(text, this.length);
    this.rows += batch.length;
    for (const { recordedAt } of batch) this.newestRecordedAt = Math.max(this.newestRecordedAt, recordedAt);
  }

  /** An empty load in the same memory. */
  recycled(): Load {
    return new Load(this.buffer);
  }
}

/**
 * Two buffers take turns, because V8 lets 64 MB of dead ones pile up. Asking for a load overwrites
 * the one before the last, so the caller must be done with that.
 */
export async function* loads(batches: AsyncIterable<Observation[]> | Observation[][]): AsyncGenerator<Load> {
  let load = new Load();
  let previous = new Load();
  for await (const batch of batches) {
    load.add(batch);
    if (load.rows < ROWS_PER_LOAD) continue;
    yield load;
    const next = previous.recycled();
    previous = load;
    load = next;
  }
  if (load.rows > 0) yield load;
}
