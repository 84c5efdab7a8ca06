import type { Cell } from '../../platform/files/row.js';
import { printable, quote } from '../../platform/files/values/value-error.js';

interface Details {
  /** The cause without this row's values. Rows that share it are reported together. */
  kind?: string;
  /** The values that `kind` leaves out. */
  example?: string;
  /** Sentences that name a flag which would help. */
  help?: string[];
}

/** Why one row is rejected. */
export class RowError extends Error {
  readonly kind: string;
  readonly example?: string;
  readonly help: string[];

  constructor(message: string, { kind = message, example, help = [] }: Details = {}) {
    super(message);
    this.kind = kind;
    this.example = example;
    this.help = help;
  }
}

/** Such as `stops: "two" is not a number`. */
export function cellError(label: string, cell: Cell, problem: string, help?: string[]): RowError {
  const column = /^\d+$/.test(label) ? `column ${label}` : printable(label);
  const example = quote(cell);
  return new RowError(`${column}: ${example} ${problem}`, { kind: `${column} ${problem}`, example, help });
}

/** A flag such as `--where 'Trip Leg=OUT'`, ready to be pasted into a shell. */
export function flag(name: string, key: string, value: Cell): string {
  const argument = printable(`${key}=${value ?? ''}`);
  if (/^[\p{L}\p{N}_=.,:/+-]+$/u.test(argument)) return `${name} ${argument}`;
  return `${name} '${argument.replaceAll("'", "'\\''")}'`;
}
