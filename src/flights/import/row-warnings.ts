import type { Field } from './column-names.js';
import type { Loss, RowFields } from './row-fields.js';

interface Tally {
  rows: number;
  /** Of the first row. */
  line: number;
}

/** Counts what was assumed or left out in the rows that went in. */
export class RowWarnings {
  private readonly assumptions = new Map<string, Tally>();
  private readonly losses = new Map<Field, Tally & Loss>();

  add(line: number, { warnings, losses }: RowFields): void {
    for (const text of warnings) {
      const earlier = this.assumptions.get(text);
      if (earlier) earlier.rows++;
      else this.assumptions.set(text, { rows: 1, line });
    }
    for (const loss of losses) {
      const earlier = this.losses.get(loss.field);
      if (earlier) earlier.rows++;
      else this.losses.set(loss.field, { ...loss, rows: 1, line });
    }
  }

  get assumed(): string[] {
    return [...this.assumptions].map(([text, tally]) => `${inRows(tally)}, ${text}.`);
  }

  /** One for each field, with the cause in its first row. */
  get lost(): string[] {
    return [...this.losses.values()].map((loss) => {
      const flags = loss.sources.map((field) => `--set ${field}=`).join(' ');
      const help = flags ? ` With ${flags} it is not read at all.` : '';
      return `${inRows(loss)}, ${loss.field} was left out: ${loss.cause}.${help}`;
    });
  }
}

function inRows({ rows, line }: Tally): string {
  return rows === 1 ? `In 1 row (line ${line})` : `In ${rows} rows (the first at line ${line})`;
}
