import { Injectable } from '@nestjs/common';
import { OperationTypeNode } from 'graphql';
import pLimit from 'p-limit';
import { nodeResponse } from '../../http/exchange.js';
import type { GraphqlContext } from '../context.js';
import type { Operation } from './operation.js';

// Building a result this large can take tens of megabytes, however few rows it fetches.
const EXPENSIVE_FROM = 100_000;
const EXPENSIVE_AT_ONCE = 4;

/** Lets only a few expensive operations run at a time. */
@Injectable()
export class ExpensiveQueue {
  private readonly inTurn = pLimit(EXPENSIVE_AT_ONCE);

  /** Resolves, when the turn has come, to the function that ends it. */
  takeTurn(): Promise<() => void> {
    return new Promise((begin) => {
      void this.inTurn(() => new Promise<void>((end) => begin(end)));
    });
  }
}

export function isExpensive(cost: number): boolean {
  return cost >= EXPENSIVE_FROM;
}

/** A query whose client left while it waited. A mutation is still carried out. */
export function isAbandoned({ definition }: Operation, { reply }: GraphqlContext): boolean {
  return definition.operation === OperationTypeNode.QUERY && nodeResponse(reply).destroyed;
}
