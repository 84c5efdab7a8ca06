import { LINES_SEARCHED } from '../csv-header.js';
import { REMARK } from '../csv-rows.js';
import { positions, startOfData } from '../missing-header.js';
import type { ColumnTest, Row } from '../row.js';
import type { SheetRow } from './sheet-reader.js';

export interface SheetHeader {
  line: number;
  columns: string[];
  knownNames: number;
  hasRows: boolean;
}

/** As in CSV, the header is the first row with the most names that the caller knows. A blank sheet has none. */
export function findSheetHeader(
  head: SheetRow[],
  isColumn: ColumnTest,
  mayLackHeader: boolean,
): SheetHeader | undefined {
  const candidates = head.slice(0, LINES_SEARCHED).map(({ line, cells }, index): SheetHeader => {
    const columns = cells.map((cell) => String(cell).trim());
    return { line, columns, knownNames: columns.filter(isColumn).length, hasRows: index < head.length - 1 };
  });
  const width = ({ columns, knownNames }: SheetHeader): number =>
    knownNames > 0 ? 0 : columns.filter(Boolean).length;
  const [best] = candidates.toSorted((a, b) => b.knownNames - a.knownNames || width(b) - width(a));
  if (!best || !mayLackHeader) return best;
  return withoutHeader(candidates, best, isColumn) ?? best;
}

function withoutHeader(
  rows: SheetHeader[],
  likeliest: SheetHeader,
  isColumn: ColumnTest,
): SheetHeader | undefined {
  const cells = rows.map(({ columns }) => columns);
  const start = startOfData(cells, rows.indexOf(likeliest), isColumn);
  if (start === undefined) return undefined;
  const width = Math.max(...cells.map((row) => row.length));
  return { line: rows[start]!.line - 1, columns: positions(width), knownNames: 0, hasRows: true };
}

/** Every cell states its column, so a short or long row is no problem, as it is in CSV. */
export function rowsUnder({ line: headerLine, columns }: SheetHeader, sheetRows: SheetRow[]): Row[] {
  const rows: Row[] = [];
  for (const { line, cells } of sheetRows) {
    if (line <= headerLine) continue;
    if (cells.length === 1 && REMARK.test(String(cells[0]))) continue;
    if (columns.every((name, index) => String(cells[index] ?? '').trim() === name)) continue;
    while (cells.length < columns.length) cells.push('');
    rows.push({ line, columns, cells });
  }
  return rows;
}
