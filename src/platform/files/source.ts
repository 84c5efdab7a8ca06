import { randomUUID } from 'node:crypto';
import { type FileHandle, open, unlink, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { UsageError } from '../errors/usage-error.js';

// Small, so that a chunk's rows are garbage before the collector has to move them.
const CHUNK_BYTES = 16 * 1024;

/** A file's bytes, unzipped, as often as they are needed. */
export class Source {
  private constructor(
    private readonly file: FileHandle,
    readonly size: number,
    readonly gzipped: boolean,
  ) {}

  /** `-` is standard input. */
  static async open(path: string): Promise<Source> {
    const file = path === '-' ? await spool(process.stdin) : await openSeekable(path);
    const { buffer } = await file.read(Buffer.alloc(2), 0, 2, 0);
    return new Source(file, (await file.stat()).size, buffer[0] === 0x1f && buffer[1] === 0x8b);
  }

  async *bytes(onProgress?: (fraction: number) => void): AsyncGenerator<Buffer, void> {
    const stored = this.range(0, this.size, onProgress);
    if (!this.gzipped) return yield* stored;
    try {
      // The iterator throws what the callback would get.
      yield* pipeline(stored, createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
    } catch (error) {
      throw new UsageError(`The gzip file is damaged or cut short: ${(error as Error).message}.`);
    }
  }

  /** The first bytes, in hexadecimal. */
  async signature(): Promise<string> {
    for await (const chunk of this.bytes()) return chunk.toString('hex', 0, 10);
    throw new UsageError('The file is empty.');
  }

  close(): Promise<void> {
    return this.file.close();
  }

  /** The bytes as stored. Stops at the size that the file had when opened, so every pass over a growing file sees the same. */
  async *range(
    start: number,
    end: number,
    onProgress?: (fraction: number) => void,
  ): AsyncGenerator<Buffer, void> {
    const stop = Math.min(end, this.size);
    for (let position = start; position < stop;) {
      const length = Math.min(CHUNK_BYTES, stop - position);
      const { buffer, bytesRead } = await this.file.read(Buffer.allocUnsafe(length), 0, length, position);
      if (bytesRead === 0) throw new UsageError('The file became shorter while it was being read.');
      position += bytesRead;
      onProgress?.(position / this.size);
      yield buffer.subarray(0, bytesRead);
    }
  }
}

async function openSeekable(path: string): Promise<FileHandle> {
  const file = await open(path).catch((error: NodeJS.ErrnoException) => {
    const cause = { ENOENT: 'there is no such file', EACCES: 'permission denied' }[error.code ?? ''];
    throw new UsageError(`Cannot read ${path}: ${cause ?? error.message}.`);
  });
  const stats = await file.stat();
  if (stats.isFile()) return file;
  try {
    if (stats.isDirectory()) throw new UsageError(`Cannot read ${path}: it is a folder.`);
    return await spool(file.createReadStream({ autoClose: false }));
  } finally {
    await file.close();
  }
}

/** A pipe can be read only once. */
async function spool(pipe: AsyncIterable<Buffer>): Promise<FileHandle> {
  const file = await openTemporaryFile();
  await writeFile(file, pipe);
  return file;
}

/** It has no name, so not even a killed process leaves it behind. */
export async function openTemporaryFile(): Promise<FileHandle> {
  const path = join(tmpdir(), `airside-${randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  await unlink(path);
  return file;
}
