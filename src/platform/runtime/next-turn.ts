import { setImmediate } from 'node:timers/promises';
import pLimit from 'p-limit';

const oneAtATime = pLimit(1);

/**
 * Long work waits for this between its slices. Each turn of the event loop runs one slice, of all requests
 * together, so a short request, which needs several turns, is not held up by how many long ones there are.
 */
export function nextTurn(): Promise<void> {
  return oneAtATime(() => setImmediate());
}
