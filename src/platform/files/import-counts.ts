/** What became of a file's rows. The four add up to the rows read. */
export interface ImportCounts {
  imported: number;
  duplicates: number;
  skipped: number;
  rejected: number;
}

export const EXIT_CODES_HELP =
  '\nExit code: 0 no row was rejected, 2 some rows were, 1 the file was refused.';

export function exitCodeOf({ rejected }: ImportCounts): number {
  return rejected > 0 ? 2 : 0;
}
