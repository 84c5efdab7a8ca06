import type { Settings } from '../../config/settings.js';
import type { ReadMeter } from '../../database/read-meter.js';
import { type AppError, tryAgainShortly } from '../../errors/app-error.js';
import { limitExceeded } from './limit-exceeded.js';
import type { ServerMemory } from './server-memory.js';

// A request that holds less is served even when the server's memory is full.
const SMALL_REQUEST_BYTES = 262_144;

/** What one request, a whole batch, may fetch and send, and its part of the server's memory meanwhile. */
export class ByteBudget implements ReadMeter {
  isAwaited = true;
  private fetched = 0;
  private answered = 0;
  /** Memory for the rows and the result of the running operation. */
  private working = 0;
  /** Memory for JSON that waits to be sent. */
  private unsent = 0;
  private statements = 0;
  private readRefusal?: AppError;

  constructor(
    private readonly settings: Settings,
    private readonly server: ServerMemory,
  ) {}

  get answerBytesLeft(): number {
    return this.settings.MAX_RESPONSE_BYTES - this.answered;
  }

  async track<Result>(statement: () => Promise<Result>): Promise<Result> {
    if (this.readRefusal) throw this.readRefusal;
    this.statements++;
    try {
      return await statement();
    } finally {
      this.statements--;
      this.releaseIfDone();
    }
  }

  countRow(bytes: number, memory: number): void {
    this.fetched += bytes;
    this.hold(this.working + memory, this.unsent);
    if (this.fetched > this.settings.MAX_RESPONSE_BYTES) this.readRefusal ??= this.exceeded();
    if (this.lacksMemory()) this.readRefusal ??= tryAgainShortly('BUSY');
    if (this.readRefusal) throw this.readRefusal;
  }

  /** Before a large result is written: it is at least this long as JSON. */
  expectAnswer(bytes: number): void {
    if (bytes > this.answerBytesLeft) throw this.exceeded();
    this.hold(Math.max(this.working, bytes), this.unsent);
    if (this.lacksMemory()) throw tryAgainShortly('BUSY');
  }

  /** While a result is written. */
  countChunk(bytes: number): void {
    this.hold(this.working, this.unsent + bytes);
    if (this.unsent > this.settings.MAX_RESPONSE_BYTES) throw this.exceeded();
    if (this.lacksMemory()) throw tryAgainShortly('BUSY');
  }

  /** An operation has become this much JSON, and its rows are garbage. */
  endOperation(bytes: number): void {
    this.answered += bytes;
    this.hold(0, this.answered);
    this.releaseIfDone();
  }

  /** The answer has been sent, or never will be. */
  close(): void {
    this.isAwaited = false;
    this.releaseIfDone();
  }

  // The fields beside one that failed go on reading after the answer is sent.
  private releaseIfDone(): void {
    if (!this.isAwaited && this.statements === 0) this.hold(0, 0);
  }

  private hold(working: number, unsent: number): void {
    this.server.held += working - this.working + unsent - this.unsent;
    this.working = working;
    this.unsent = unsent;
  }

  private lacksMemory(): boolean {
    return this.server.isFull && this.working + this.unsent > SMALL_REQUEST_BYTES;
  }

  private exceeded(): AppError {
    return limitExceeded(this.settings, 'MAX_RESPONSE_BYTES');
  }
}
