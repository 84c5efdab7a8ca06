import {
  getNamedType,
  getNullableType,
  type GraphQLSchema,
  isLeafType,
  isListType,
  isObjectType,
} from 'graphql';
import pLimit from 'p-limit';
import { nodeResponse } from '../../http/exchange.js';
import { nextTurn } from '../../runtime/next-turn.js';
import type { GraphqlContext } from '../context.js';
import { OBJECT_COST } from '../limits/cost.js';
import { limitExceeded } from '../limits/limit-exceeded.js';
import { MAX_LIST_SIZE } from '../paging/list-args.js';

const ITEMS_PER_TURN = 500;

// Their promises take far more memory than their rows.
const longListsInTurn = pLimit(2);

declare module '../context.js' {
  interface GraphqlContext {
    // Not in a WeakMap, whose values outlive the young generation: that costs a fifth of the throughput.
    pacer?: Pacer;
  }
}

/**
 * An engine completes a list in one go, and nothing else runs meanwhile: half a second for 10,000 fares.
 * So after an operation's first few hundred items, its lists become promises that settle a slice at a time.
 */
export function paceLists(schema: GraphQLSchema): GraphQLSchema {
  const types = Object.values(schema.getTypeMap()).filter(isObjectType);
  // The introspection types are graphql-js's own, and shared with every other schema.
  const fields = types
    .filter(({ name }) => !name.startsWith('__'))
    .flatMap((type) => Object.values(type.getFields()));
  for (const field of fields) {
    const { resolve, type } = field;
    if (!resolve || !isListType(getNullableType(type)) || isLeafType(getNamedType(type))) continue;
    field.resolve = (parent, args, context: GraphqlContext, info) => {
      const list = resolve(parent, args, context, info);
      return list instanceof Promise ? list.then((items) => paced(items, context)) : paced(list, context);
    };
  }
  return schema;
}

function paced(list: unknown, context: GraphqlContext): unknown {
  if (!Array.isArray(list)) return list;
  context.pacer ??= new Pacer(context);
  return context.pacer.pace(list);
}

/** The lists of one operation. */
class Pacer {
  private readonly lists = new Set<unknown[]>();
  private repeatedItems = 0;
  private itemsThisTurn = 0;
  private turn?: Promise<void>;

  constructor(private readonly context: GraphqlContext) {}

  pace(items: unknown[]): unknown {
    this.limitRepeats(items);
    // Items that are promises must be handled at once, in case one rejects.
    if (items.some((item) => item instanceof Promise)) return items;
    // A promise for each item is slow, so only a list that is longer than any page is split.
    return items.length > MAX_LIST_SIZE ? this.inSlices(items) : this.whole(items);
  }

  // Aliases can repeat a list that is longer than the cost reckoned with, and that was fetched only once.
  private limitRepeats(items: unknown[]): void {
    const { settings } = this.context;
    if (this.lists.has(items)) this.repeatedItems += items.length;
    this.lists.add(items);
    if (this.repeatedItems * OBJECT_COST > settings.MAX_COST) throw limitExceeded(settings, 'MAX_COST');
  }

  private whole(items: unknown[]): unknown[] | Promise<unknown[]> {
    this.itemsThisTurn += items.length;
    if (this.itemsThisTurn > ITEMS_PER_TURN) {
      void this.takeTurn();
      this.itemsThisTurn = items.length;
    }
    return this.turn ? this.turn.then(() => items) : items;
  }

  private inSlices(items: unknown[]): Promise<unknown[]> {
    return new Promise((resolve, reject) => {
      longListsInTurn(async () => {
        // The answer has gone, with the error of another field, or its client has.
        if (nodeResponse(this.context.reply).destroyed) return resolve([]);
        const turns = Array.from({ length: Math.ceil(items.length / ITEMS_PER_TURN) }, () => this.takeTurn());
        await turns[0];
        resolve(items.map((item, index) => turns[Math.floor(index / ITEMS_PER_TURN)]!.then(() => item)));
        await turns.at(-1);
      }).catch(reject);
    });
  }

  // An operation queues for one turn at a time, so that a long one holds up no other.
  private takeTurn(): Promise<void> {
    this.turn = this.turn ? this.turn.then(nextTurn) : nextTurn();
    return this.turn;
  }
}
