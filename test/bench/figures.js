import { availableParallelism, cpus, loadavg, totalmem } from 'node:os';

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** `12.3 (11.9 to 14.0)`: the median, the least and the most. */
export function withSpread(values, digits = 1) {
  const [middle, least, most] = [median(values), Math.min(...values), Math.max(...values)];
  return `${middle.toFixed(digits)} (${least.toFixed(digits)} to ${most.toFixed(digits)})`;
}

export async function millisecondsOf(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export function machine() {
  const memory = Math.round(totalmem() / 2 ** 30);
  return `${availableParallelism()} cores of ${cpus()[0].model}, ${memory} GB, load ${loadavg()[1].toFixed(1)}, Node ${process.version}`;
}

/** Prints a target's verdict. A miss fails the benchmark. */
export function target(description, isMet) {
  console.log(`${isMet ? 'Met' : 'MISSED'}: ${description}`);
  if (!isMet) process.exitCode = 1;
}
