import type { RowError } from './row-error.js';

const MAX_CAUSES = 30;
const EXAMPLES_SHOWN = 3;
const MAX_HELP = 20;
const OTHER_CAUSES = 'other causes';

interface Group {
  rows: number;
  first: { line: number; message: string };
  examples: { line: number; example?: string }[];
  help: Set<string>;
  hasMoreHelp: boolean;
}

/** A file's rejected rows by cause. It keeps a few of each, so its size does not grow with the file. */
export class Rejections {
  private readonly groups = new Map<string, Group>();

  add(line: number, error: RowError): void {
    const hasRoom = this.groups.has(error.kind) || this.groups.size < MAX_CAUSES;
    const group = this.groupOf(hasRoom ? error.kind : OTHER_CAUSES, line, error.message);
    group.rows++;
    keepExample(group, line, hasRoom ? error.example : error.message);
    for (const sentence of error.help) {
      if (group.help.size < MAX_HELP) group.help.add(sentence);
      else group.hasMoreHelp ||= !group.help.has(sentence);
    }
  }

  /** One for each cause, in the order of the file. */
  get messages(): string[] {
    return [...this.groups].map(([kind, group]) => {
      const more = group.hasMoreHelp ? ['There are more, which a run with these flags will name.'] : [];
      return [...describe(kind, group), ...group.help, ...more].join('\n  ');
    });
  }

  private groupOf(kind: string, line: number, message: string): Group {
    let group = this.groups.get(kind);
    if (!group) {
      group = { rows: 0, first: { line, message }, examples: [], help: new Set(), hasMoreHelp: false };
      this.groups.set(kind, group);
    }
    return group;
  }
}

/** A new value tells more than one that is already shown, and takes a repeat's place. */
function keepExample({ examples }: Group, line: number, example: string | undefined): void {
  if (examples.length === EXAMPLES_SHOWN) {
    const values = examples.map((shown) => shown.example);
    if (values.includes(example)) return;
    const repeat = values.findLastIndex((value, index) => values.indexOf(value) < index);
    if (repeat < 0) return;
    examples.splice(repeat, 1);
  }
  examples.push({ line, example });
}

function describe(kind: string, { rows, first, examples }: Group): string[] {
  if (rows === 1) return [`Line ${first.line} rejected: ${first.message}.`];
  const shown = examples.map(({ line, example }) => (example ? `Line ${line}: ${example}` : `Line ${line}`));
  const more = rows > shown.length ? [`and ${rows - shown.length} more`] : [];
  return [`${rows} rows rejected: ${kind}.`, `${[...shown, ...more].join('; ')}.`];
}
