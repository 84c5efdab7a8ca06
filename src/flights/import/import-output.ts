import { quote } from '../../platform/files/values/value-error.js';
import type { Observation } from '../observations/observation.js';
import type { ImportReport } from './flight-importer.js';

const BAR_WIDTH = 30;
const CLEAR_LINE = '\r\u001b[K';

/** What an import says while it runs. It goes to standard error, which leaves standard output to the result. */
export class ImportLog {
  private percent?: number;

  constructor(private readonly stream: NodeJS.WriteStream = process.stderr) {}

  progress(fraction: number): void {
    const percent = Math.floor(fraction * 100);
    if (!this.stream.isTTY || percent === this.percent) return;
    this.percent = percent;
    const bar = '#'.repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, '.');
    this.stream.write(`${CLEAR_LINE}[${bar}] ${percent}%`);
  }

  say(message: string): void {
    this.clearProgress();
    this.stream.write(`${message}\n`);
  }

  clearProgress(): void {
    if (this.percent !== undefined) this.stream.write(CLEAR_LINE);
    this.percent = undefined;
  }
}

export function summary(report: ImportReport): string {
  const { imported, duplicates } = report.counts;
  return `Imported ${imported}, duplicates ${duplicates}, ${leftOut(report)}.`;
}

function leftOut({ counts: { skipped, rejected }, filtered }: ImportReport): string {
  const byFilter = filtered > 0 ? `, skipped (by --where) ${filtered}` : '';
  return `skipped (no fare) ${skipped - filtered}${byFilter}, rejected ${rejected}`;
}

export function preview(report: ImportReport): string {
  const { layout, firstRows, counts } = report;
  return [
    'Columns:',
    ...Object.entries(layout).map(([field, { label }]) => `  ${field.padEnd(21)} from ${quote(label)}`),
    'First rows:',
    ...firstRows.map((row) => `  ${asJson(row)}`),
    `Readable ${counts.imported}, ${leftOut(report)}. ` +
      'Nothing was stored, and duplicates were not looked for.',
  ].join('\n');
}

function asJson(row: Observation): string {
  return JSON.stringify(row, (key, value: unknown) =>
    typeof value === 'number' && /(At|On)$/.test(key)
      ? new Date(value).toISOString().slice(0, key.endsWith('On') ? 10 : undefined)
      : value,
  );
}
