import { UsageError } from '../../../platform/errors/usage-error.js';
import type { LeftOut } from '../../../platform/files/json-left-out.js';
import { isContainer } from '../../../platform/files/json-values.js';
import { quote } from '../../../platform/files/values/value-error.js';
import { nameOf } from './row-parts.js';

const KEYS_NAMED = 20;
const MAX_DEPTH = 5;
/** Kiwi's summary of its offers, by each order of sorting. */
const SUMMARIES = new Set(['best_results']);

/** What was assumed about a JSON file, and what was left out of it. */
export class JsonWarnings {
  leftOut: LeftOut[] = [];
  private readonly assumptions = new Set<string>();
  private readonly listsInRows = new Set<string>();

  get all(): string[] {
    const warnings = [...this.assumptions];
    if (this.leftOut.length > 0) warnings.push(`These were not read as fares: ${describe(this.leftOut)}.`);
    if (this.listsInRows.size > 0) {
      const names = [...this.listsInRows].map(quote).join(', ');
      warnings.push(
        `Each row was read as one fare, and the prices listed within it were left out: ${names}.`,
      );
    }
    return warnings;
  }

  assume(sentence: string): void {
    this.assumptions.add(sentence);
  }

  leaveOutOfRow(list: string): void {
    if (this.listsInRows.size < KEYS_NAMED) this.listsInRows.add(list);
  }

  /** For --strict. */
  requireAllFares(): void {
    const priced = this.leftOut.filter(
      ({ key, inList, example }) => inList && !SUMMARIES.has(key) && holdsPrice(example, MAX_DEPTH),
    );
    if (priced.length === 0) return;
    throw new UsageError(
      `--strict takes all rows or none, and these have prices but were not read as fares: ${describe(priced)}.`,
    );
  }
}

function describe(groups: LeftOut[]): string {
  const named = groups
    .slice(0, KEYS_NAMED)
    .map(({ key, count }) => `${quote(key)} (${count} ${count === 1 ? 'object' : 'objects'})`);
  const others = groups.length - named.length;
  return named.join(', ') + (others > 0 ? ` and ${others} more` : '');
}

function holdsPrice(value: unknown, depth: number): boolean {
  if (!isContainer(value) || depth === 0) return false;
  return Object.entries(value).some(
    ([key, member]) => nameOf(key).field === 'totalPrice' || holdsPrice(member, depth - 1),
  );
}
