import { Injectable } from '@nestjs/common';
import { Readable } from 'node:stream';
import { Settings } from '../../config/settings.js';
import { type HttpReply, nodeResponse, sendBody } from '../../http/exchange.js';
import { ServerMemory } from '../limits/server-memory.js';
import { byteLengthOf, type Chunk } from './answer-writer.js';

const CHECK_EVERY_MS = 500;
// So that readers who stall cannot keep large answers from everyone else.
const PATIENCE_WHEN_MEMORY_IS_SHORT_MS = 2000;

/** Sends an answer as fast as its reader takes it, and drops a reader that has stopped. */
@Injectable()
export class AnswerSender {
  constructor(
    private readonly settings: Settings,
    private readonly memory: ServerMemory,
  ) {}

  send(reply: HttpReply, chunks: Chunk[]): void {
    const noteProgress = this.dropWhenStalled(reply);
    if (chunks.length === 1) return sendBody(reply, chunks[0]!);
    function* taken(): Generator<Chunk> {
      for (const chunk of chunks) {
        noteProgress();
        yield chunk;
      }
    }
    reply.header('content-length', String(byteLengthOf(chunks)));
    sendBody(reply, Readable.from(taken(), { objectMode: false }));
  }

  // A socket's own timeout would not do: a client can put that off by sending a byte now and then.
  private dropWhenStalled(reply: HttpReply): () => void {
    const response = nodeResponse(reply);
    // Counted in checks rather than by the clock, so that a busy server does not blame its readers.
    let stalledMs = 0;
    const timer = setInterval(() => {
      stalledMs += CHECK_EVERY_MS;
      if (response.destroyed) clearInterval(timer);
      else if (stalledMs > this.patienceMs()) response.destroy();
    }, CHECK_EVERY_MS).unref();
    response.once('close', () => clearInterval(timer));
    return () => {
      stalledMs = 0;
    };
  }

  private patienceMs(): number {
    const { REQUEST_TIMEOUT } = this.settings;
    return this.memory.isShort
      ? Math.min(REQUEST_TIMEOUT, PATIENCE_WHEN_MEMORY_IS_SHORT_MS)
      : REQUEST_TIMEOUT;
  }
}
