import { UsageError } from '../../errors/usage-error.js';
import type { Sheet } from './contents.js';
import type { SheetHeader } from './sheet-table.js';

export interface FilledSheet extends Sheet {
  header: SheetHeader;
}

/** The sheet that --sheet names. */
export function namedSheet(sheets: Sheet[], stated: string): Sheet {
  // Excel ignores case in a sheet's name, and a space at its end cannot be seen.
  const keyOf = (name: string): string => name.normalize().trim().toLowerCase();
  const sheet =
    sheets.find(({ name }) => name === stated) ?? sheets.find(({ name }) => keyOf(name) === keyOf(stated));
  if (sheet) return sheet;
  throw new UsageError(
    `--sheet: no sheet is named ${JSON.stringify(stated)}. The sheets: ${listed(sheets)}.`,
  );
}

/** Of the sheets that can be seen and have rows, the first with the most known names. */
export function bestSheet(sheets: FilledSheet[]): FilledSheet {
  if (sheets.length === 0) throw new UsageError('The Excel workbook is empty.');
  const score = ({ header }: FilledSheet): number =>
    header.hasRows ? header.knownNames : header.knownNames / 1000;
  const [best] = sheets.filter(({ isHidden }) => !isHidden).sort((a, b) => score(b) - score(a));
  if (best && (best.header.knownNames > 0 || sheets.length === 1)) return best;
  throw new UsageError(
    `No visible sheet has a header row with known names. Choose one with --sheet NAME: ${listed(sheets)}.`,
  );
}

/** Whether the other sheet seems to hold more of the same, and not notes or a summary. */
export function isAlike(chosen: FilledSheet, { header }: FilledSheet): boolean {
  return header.hasRows && header.knownNames > chosen.header.knownNames / 2;
}

export function sheetsLeftOut(chosen: Sheet, others: Sheet[]): string {
  return (
    `Only the sheet ${JSON.stringify(chosen.name)} was read, and not ${listed(others)}. ` +
    '--sheet NAME reads another.'
  );
}

function listed(sheets: Sheet[]): string {
  return sheets.map(({ name, isHidden }) => JSON.stringify(name) + (isHidden ? ' (hidden)' : '')).join(', ');
}
