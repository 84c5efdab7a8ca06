import { AsyncLocalStorage } from 'node:async_hooks';
import type { Duplex } from 'node:stream';
import type pg from 'pg';
import { nextTurn } from '../runtime/next-turn.js';

/** Keeps count of what one request reads. Each method throws to refuse. */
export interface ReadMeter {
  /** False once the request has been answered, has timed out or has lost its client. */
  readonly isAwaited: boolean;
  /** Runs one of the request's reads. */
  track<Result>(statement: () => Promise<Result>): Promise<Result>;
  /** `bytes` came from the database, and take about `memory` bytes as objects. */
  countRow(bytes: number, memory: number): void;
}

/** The meter of the running request, so that no read, an application's own included, has to pass it on. */
export const currentMeter = new AsyncLocalStorage<ReadMeter>();

interface DataRow {
  length: number;
  fields: (string | null)[];
}

// In the protocol, a row has a length and a count of values, and each value a length.
const ROW_FRAMING = 6;
const VALUE_FRAMING = 4;
// A value's place in its row and in the operation's result.
const VALUE_MEMORY = 64;
const BYTES_PER_TURN = 131_072;

/** Counts rows as they arrive. Only closing the connection stops the rest from coming. */
export async function metered<Result>(
  client: pg.ClientBase,
  meter: ReadMeter,
  statement: () => Promise<Result>,
): Promise<Result> {
  const { connection } = client as pg.Client;
  let refusal: Error | undefined;
  let bytesThisTurn = 0;
  const count = (row: DataRow): void => {
    bytesThisTurn += row.length;
    if (bytesThisTurn > BYTES_PER_TURN) {
      pauseUntilNextTurn(connection.stream);
      bytesThisTurn = 0;
    }
    try {
      meter.countRow(row.length, memoryOf(row));
    } catch (error) {
      refusal ??= error as Error;
      connection.stream.destroy(refusal);
    }
  };
  connection.on('dataRow', count);
  try {
    const result = await statement();
    // The last rows can arrive together with the one that was refused.
    if (refusal) throw refusal;
    return result;
  } finally {
    connection.off('dataRow', count);
  }
}

// Node reads two megabytes from each busy socket before it turns to anything else.
function pauseUntilNextTurn(socket: Duplex): void {
  if (socket.isPaused()) return;
  socket.pause();
  void nextTurn().then(() => socket.resume());
}

function memoryOf({ length, fields }: DataRow): number {
  let characters = 0;
  for (const field of fields) characters += field?.length ?? 0;
  const isAscii = characters === length - ROW_FRAMING - fields.length * VALUE_FRAMING;
  return characters * (isAscii ? 1 : 2) + fields.length * VALUE_MEMORY;
}
