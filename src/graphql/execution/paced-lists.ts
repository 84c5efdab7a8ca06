import {
  getNamedType,
  getNullableType,
  type GraphQLSchema,
  isLeafType,
  isListType,
  isObjectType,
} from 'graphql';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import pLimit from 'p-limit';
import type { GraphqlContext } from '../context.js';

const ITEMS_PER_TURN = 500;

// The event loop is the process's, so all operations share its turns.
const inTurn = pLimit(1);
const pacers = new WeakMap<GraphqlContext, Pacer>();

/**
 * An engine completes a list in one go, and nothing else runs meanwhile: half a second for 10,000 fares.
 * So an operation's list items, after the first few hundred, become promises that settle a slice at a time.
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
  if (!pacers.has(context)) pacers.set(context, new Pacer());
  return pacers.get(context)!.pace(list);
}

class Pacer {
  private placesLeft = ITEMS_PER_TURN;
  private turn?: Promise<void>;

  pace(items: unknown[]): unknown[] {
    if (this.turn || items.length > this.placesLeft) return items.map((item) => this.inItsTurn(item));
    this.placesLeft -= items.length;
    return items;
  }

  private inItsTurn(item: unknown): unknown {
    if (this.placesLeft === 0) {
      this.turn = this.nextTurn(this.turn);
      this.placesLeft = ITEMS_PER_TURN;
    }
    this.placesLeft--;
    // An item that is a promise already must be handled at once, in case it rejects.
    return !this.turn || item instanceof Promise ? item : this.turn.then(() => item);
  }

  // An operation queues for one turn at a time, so that a long one holds up no other.
  private async nextTurn(previous: Promise<void> | undefined): Promise<void> {
    await previous;
    await inTurn(() => letOthersRun());
  }
}
