import { readSync } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { UsageError } from '../../errors/usage-error.js';
import { openTemporaryFile } from '../source.js';
import { MEGABYTE } from './archive.js';
import { CellText } from './cell-text.js';
import { damaged, tooLarge } from './refusals.js';
import { parseXml } from './xml.js';

const BYTES_IN_MEMORY = 8 * MEGABYTE;
const MAX_STRINGS = 5_000_000;

/**
 * The texts that cells refer to by number. They are kept as bytes, since strings would take several times the
 * memory. The first, which include those that repeat, stay in memory, and the rest go to a temporary file.
 */
export class SharedStrings {
  private count = 0;
  // Neither array takes memory until it is written to.
  private readonly offsets = new Uint32Array(MAX_STRINGS + 1);
  private readonly memory = Buffer.allocUnsafe(BYTES_IN_MEMORY);
  private overflow?: FileHandle;

  async load(bytes: AsyncIterable<Buffer>): Promise<void> {
    for await (const parsed of parseXml(bytes, new TextCollector())) await this.add(parsed.texts.splice(0));
  }

  get(index: number): string {
    const isKnown = Number.isInteger(index) && index >= 0 && index < this.count;
    if (!isKnown) throw damaged('a cell refers to a text that it lacks');
    const start = this.offsets[index]!;
    const end = this.offsets[index + 1]!;
    if (end <= BYTES_IN_MEMORY) return this.memory.toString('utf8', start, end);
    const bytes = Buffer.allocUnsafe(end - start);
    readSync(this.overflow!.fd, bytes, 0, bytes.length, start);
    return bytes.toString();
  }

  async close(): Promise<void> {
    await this.overflow?.close();
  }

  private async add(texts: string[]): Promise<void> {
    if (this.count + texts.length > MAX_STRINGS)
      throw tooLarge(`it has more than ${MAX_STRINGS} different texts`);
    const start = this.offsets[this.count]!;
    const encoded = texts.map((text) => Buffer.from(text));
    let end = start;
    for (const text of encoded) {
      end += text.length;
      this.offsets[++this.count] = end;
    }
    const bytes = Buffer.concat(encoded);
    if (start < BYTES_IN_MEMORY) bytes.copy(this.memory, start);
    if (end <= BYTES_IN_MEMORY) return;
    this.overflow ??= await openTemporaryFile();
    const { bytesWritten } = await this.overflow.write(bytes, 0, bytes.length, start);
    if (bytesWritten < bytes.length) throw new UsageError('The temporary folder is full.');
  }
}

class TextCollector extends CellText {
  readonly texts: string[] = [];

  override close(name: string): void {
    super.close(name);
    if (name === 'si') this.texts.push(this.take());
  }
}
