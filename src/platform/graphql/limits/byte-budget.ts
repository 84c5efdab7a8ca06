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
  /** Once one read is refused, all later ones are. */
  readRefusal?: AppError;
  private fetched = 0;
  private answered = 0;
  /** The parsed body, the running operation's rows and result, and JSON that waits to be sent. */
  private readonly memory = { body: 0, working: 0, unsent: 0 };
  private held = 0;
  private tasks = 0;

  constructor(
    private readonly settings: Settings,
    private readonly server: ServerMemory,
  ) {}

  get answerBytesLeft(): number {
    return this.settings.MAX_RESPONSE_BYTES - this.answered;
  }

  /** Work can outlast the answer: after a timeout, or in the fields beside one that failed. Its memory still counts. */
  async track<Result>(task: () => Promise<Result>): Promise<Result> {
    if (this.readRefusal) throw this.readRefusal;
    this.tasks++;
    try {
      return await task();
    } finally {
      this.tasks--;
      this.tellServer();
    }
  }

  countBody(memory: number): void {
    this.memory.body = memory;
    this.assertRoom();
  }

  countRow(bytes: number, memory: number): void {
    this.fetched += bytes;
    this.memory.working += memory;
    this.tellServer();
    if (this.fetched > this.settings.MAX_RESPONSE_BYTES) this.readRefusal ??= this.exceeded();
    if (this.lacksRoom()) this.readRefusal ??= tryAgainShortly('BUSY');
    if (this.readRefusal) throw this.readRefusal;
  }

  /** Before a large result is written: it is at least this long as JSON. */
  expectAnswer(bytes: number): void {
    if (bytes > this.answerBytesLeft) throw this.exceeded();
    this.memory.working = Math.max(this.memory.working, bytes);
    this.assertRoom();
  }

  /** While a result is written. */
  countChunk(bytes: number): void {
    this.memory.unsent += bytes;
    if (this.memory.unsent > this.settings.MAX_RESPONSE_BYTES) throw this.exceeded();
    this.assertRoom();
  }

  /** An operation has become this much JSON, and its rows are garbage. */
  endOperation(bytes: number): void {
    this.answered += bytes;
    this.memory.working = 0;
    this.memory.unsent = this.answered;
    this.tellServer();
  }

  /** The answer has been sent, or never will be. */
  close(): void {
    this.isAwaited = false;
    this.tellServer();
  }

  private assertRoom(): void {
    this.tellServer();
    if (this.lacksRoom()) throw tryAgainShortly('BUSY');
  }

  private tellServer(): void {
    const { body, working, unsent } = this.memory;
    const held = this.isAwaited || this.tasks > 0 ? body + working + unsent : 0;
    this.server.held += held - this.held;
    this.held = held;
  }

  private lacksRoom(): boolean {
    return this.server.isFull && this.held > SMALL_REQUEST_BYTES;
  }

  private exceeded(): AppError {
    return limitExceeded(this.settings, 'MAX_RESPONSE_BYTES');
  }
}
