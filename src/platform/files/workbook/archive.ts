import { Readable } from 'node:stream';
import { crc32 } from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { UsageError } from '../../errors/usage-error.js';
import type { Source } from '../source.js';
import { damaged, tooLarge } from './refusals.js';

export const MEGABYTE = 1_000_000;
const MAX_UNPACKED_BYTES = 1000 * MEGABYTE;
const MAX_PARTS = 10_000;

/** A zip archive, whose parts can be read in any order and as often as they are needed. */
export class Archive {
  private constructor(
    private readonly zip: ZipFile,
    private readonly parts: Map<string, Entry>,
  ) {}

  static async open(source: Source): Promise<Archive> {
    try {
      // Unpacking fails at the first byte beyond a part's stated size, so the limit holds for the real bytes too.
      const options = { validateEntrySizes: true, autoClose: false };
      const zip = await yauzl.fromRandomAccessReaderPromise(new SourceReader(source), source.size, options);
      return new Archive(zip, await listParts(zip));
    } catch (error) {
      throw asRefusal(error);
    }
  }

  has(path: string): boolean {
    return this.parts.has(path.toLowerCase());
  }

  sizeOf(path: string): number {
    return this.part(path).uncompressedSize;
  }

  async *bytes(path: string, onProgress?: (fraction: number) => void): AsyncGenerator<Buffer, void> {
    const part = this.part(path);
    let checksum = 0;
    let unpacked = 0;
    try {
      const chunks: AsyncIterable<Buffer> = await this.zip.openReadStreamPromise(part);
      for await (const chunk of chunks) {
        checksum = crc32(chunk, checksum);
        unpacked += chunk.length;
        onProgress?.(unpacked / part.uncompressedSize);
        yield chunk;
      }
    } catch (error) {
      throw asRefusal(error);
    }
    if (checksum !== part.crc32) throw damaged(`the checksum of ${path} is wrong`);
  }

  private part(path: string): Entry {
    const part = this.parts.get(path.toLowerCase());
    if (!part) throw damaged(`it lacks ${JSON.stringify(path)}`);
    return part;
  }
}

class SourceReader extends yauzl.RandomAccessReader {
  constructor(private readonly source: Source) {
    super();
  }

  /** The method that yauzl asks its subclasses for. */
  override _readStreamForRange(start: number, end: number): Readable {
    return Readable.from(this.source.range(start, end), { objectMode: false });
  }
}

/** By path in lower case, since a workbook's links to its parts ignore case. */
async function listParts(zip: ZipFile): Promise<Map<string, Entry>> {
  if (zip.entryCount > MAX_PARTS) throw tooLarge(`it has more than ${MAX_PARTS} parts`);
  const parts = new Map<string, Entry>();
  let size = 0;
  for await (const entry of zip.eachEntry()) {
    if (entry.isEncrypted())
      throw new UsageError('The file is a zip archive with a password. Unzip it first.');
    parts.set(entry.fileName.toLowerCase(), entry);
    size += entry.uncompressedSize;
  }
  if (size > MAX_UNPACKED_BYTES) {
    const limit = MAX_UNPACKED_BYTES / MEGABYTE;
    throw tooLarge(`it unpacks to ${Math.ceil(size / MEGABYTE)} MB, and the limit is ${limit} MB`);
  }
  return parts;
}

function asRefusal(error: unknown): UsageError {
  return error instanceof UsageError ? error : damaged((error as Error).message.replace(/\.$/, ''));
}
