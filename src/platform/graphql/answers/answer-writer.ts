import { Injectable } from '@nestjs/common';
import type { FormattedExecutionResult } from 'graphql';
import pLimit from 'p-limit';
import { AppError } from '../../errors/app-error.js';
import type { HttpRequest } from '../../http/exchange.js';
import { nextTurn } from '../../runtime/next-turn.js';
import { ErrorFormatter } from '../errors/error-formatter.js';
import type { ByteBudget } from '../limits/byte-budget.js';
import { CHUNK_LENGTH, jsonChunks, leastJsonLength } from './json-chunks.js';

const BYTES_PER_TURN = 524_288;

export type Chunk = string | Buffer;

/** Turns an operation's result into JSON within its request's budget, or else into the error that says why not. */
@Injectable()
export class AnswerWriter {
  // While it is written, a result is in memory twice.
  private readonly oneAtATime = pLimit(1);

  constructor(private readonly formatter: ErrorFormatter) {}

  async write(result: FormattedExecutionResult, budget: ByteBudget, request: HttpRequest): Promise<Chunk[]> {
    let chunks: Chunk[];
    try {
      chunks = await this.chunksOf(result, budget);
    } catch (error) {
      if (!(error instanceof AppError)) throw error;
      chunks = [this.refusal(error, request)];
    }
    budget.endOperation(byteLengthOf(chunks));
    return chunks;
  }

  refusal(error: AppError, request: HttpRequest): string {
    return JSON.stringify({ errors: this.formatter.formatRefusal(error, request), data: null });
  }

  private chunksOf(result: FormattedExecutionResult, budget: ByteBudget): Chunk[] | Promise<Chunk[]> {
    if (!budget.isAwaited) return [];
    const length = leastJsonLength(result, Math.max(budget.answerBytesLeft, CHUNK_LENGTH));
    if (length <= CHUNK_LENGTH) {
      const json = JSON.stringify(result);
      budget.countChunk(Buffer.byteLength(json));
      return [json];
    }
    budget.expectAnswer(length);
    return this.oneAtATime(() => writeInTurns(result, budget));
  }
}

async function writeInTurns(result: FormattedExecutionResult, budget: ByteBudget): Promise<Buffer[]> {
  const chunks: Buffer[] = [];
  let bytesThisTurn = 0;
  for (const chunk of jsonChunks(result)) {
    if (!budget.isAwaited) return [];
    budget.countChunk(chunk.length);
    chunks.push(chunk);
    bytesThisTurn += chunk.length;
    if (bytesThisTurn < BYTES_PER_TURN) continue;
    await nextTurn();
    bytesThisTurn = 0;
  }
  return chunks;
}

export function byteLengthOf(chunks: Chunk[]): number {
  return chunks.reduce((sum, chunk) => sum + Buffer.byteLength(chunk), 0);
}
