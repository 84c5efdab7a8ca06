import { UsageError } from '../../errors/usage-error.js';

export function damaged(cause: string): UsageError {
  return new UsageError(`The Excel workbook is damaged or cut short: ${cause}. Download or save it again.`);
}

export function tooLarge(cause: string): UsageError {
  return new UsageError(
    `The Excel workbook is too large: ${cause}. Save the sheet as CSV, which can be of any size, or split the workbook.`,
  );
}
