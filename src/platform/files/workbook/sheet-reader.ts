import { MAX_ROW_LENGTH } from '../row.js';
import { DAY } from '../values/time-units.js';
import { CellText } from './cell-text.js';
import type { Contents } from './contents.js';
import { type NumberFormat, withFormat } from './number-formats.js';
import { damaged, tooLarge } from './refusals.js';
import { serialToText } from './serial-dates.js';
import type { SharedStrings } from './shared-strings.js';
import { type Attributes, isTrue, type XmlListener } from './xml.js';

export interface SheetRow {
  /** The row's number in the sheet. */
  line: number;
  /** From column A to the last cell that is not blank. An empty cell is `''`, as in CSV. */
  cells: (string | number)[];
}

/** Stands for a formula whose result was not saved. It is an error value, so that no reader takes it for data. */
export const NO_RESULT = '#VALUE!';

const MAX_COLUMNS = 16_384;
/** Excel shows no more, and the rest is noise: 0.30000000000000004. */
const SIGNIFICANT_DIGITS = 15;
const GENERAL: NumberFormat = {};
const ISO_DATE = /^(?<date>\d{4}-\d\d-\d\d)(?:T(?<time>[\d:.]+))?Z?$/;
const LETTER_A = 65;
/** V8 copies a shorter part of a string by itself. */
const SHORTEST_SLICE = 13;

/** Turns a sheet's XML into the rows that are not blank. */
export class SheetReader implements XmlListener {
  /** The first cell that was given NO_RESULT. */
  firstUncalculated?: string;
  private rows: SheetRow[] = [];
  private row: SheetRow = { line: 0, cells: [] };
  private column = -1;
  private cell?: Attributes;
  private hasFormula = false;
  private hasValue = false;
  private readonly content = new CellText();
  /** The characters and cells held, in finished rows and in the present one. */
  private batchLength = 0;
  private rowLength = 0;

  constructor(
    private readonly contents: Contents,
    private readonly strings: SharedStrings,
  ) {}

  get rowCount(): number {
    return this.rows.length;
  }

  open(name: string, attributes: () => Attributes): void {
    if (name === 'c') this.openCell(attributes());
    else if (name === 'row') this.openRow(attributes());
    else if (this.cell) {
      this.hasFormula ||= name === 'f';
      this.hasValue ||= name === 'v';
      this.content.open(name);
    }
  }

  text(written: string): void {
    this.content.text(written);
  }

  close(name: string): void {
    if (name === 'c') this.closeCell();
    else if (name === 'row') this.closeRow();
    else this.content.close(name);
  }

  take(): SheetRow[] {
    this.batchLength = 0;
    return this.rows.splice(0);
  }

  // A row or a cell that states no position follows the one before it.
  private openRow({ r: number }: Attributes): void {
    this.row = { line: Number(number) || this.row.line + 1, cells: [] };
    this.column = -1;
  }

  private closeRow(): void {
    if (this.row.cells.length > 0) this.rows.push(this.row);
    this.batchLength += this.rowLength;
    this.rowLength = 0;
  }

  private openCell(attributes: Attributes): void {
    this.column = attributes.r ? columnOf(attributes.r) : this.column + 1;
    if (this.column < 0 || this.column >= MAX_COLUMNS)
      throw damaged(`row ${this.row.line} has a cell in no column`);
    this.cell = attributes;
    this.hasFormula = false;
    this.hasValue = false;
  }

  private closeCell(): void {
    const value = this.valueOf(this.cell ?? {}, this.content.take());
    this.cell = undefined;
    if (typeof value === 'string' && value.trim() === '') return;
    const { cells, line } = this.row;
    this.rowLength +=
      Math.max(0, this.column - cells.length) + (typeof value === 'string' ? value.length : 1);
    if (this.batchLength + this.rowLength > MAX_ROW_LENGTH)
      throw tooLarge(`the rows around ${line} are too long`);
    while (cells.length < this.column) cells.push('');
    cells[this.column] = value;
  }

  private valueOf(
    { t: type = 'n', s: style = '0', r: reference }: Attributes,
    text: string,
  ): string | number {
    if (this.hasFormula && this.lacksResult(type, text)) {
      this.firstUncalculated ??= reference ?? `row ${this.row.line}`;
      return NO_RESULT;
    }
    if (text === '') return '';
    if (type === 's') return this.strings.get(Number(text));
    if (type === 'b') return isTrue(text) ? 'TRUE' : 'FALSE';
    const format = this.contents.formats[Number(style)] ?? GENERAL;
    if (type === 'n') return this.numberOf(text, format);
    return copyOf(type === 'd' ? this.isoDateOf(text, format) : text);
  }

  private lacksResult(type: string, text: string): boolean {
    if (type === 'n') return text === '' || (text === '0' && this.contents.needsCalculation);
    // A formula can well give an empty text.
    return text === '' && !this.hasValue;
  }

  private numberOf(text: string, format: NumberFormat): string | number {
    const date = format.date && serialToText(text, format.date, this.contents.epoch);
    if (date) return date;
    const value = Number(text);
    // Such as NaN, or a whole number too long to be held exactly.
    if (!(Math.abs(value) <= Number.MAX_SAFE_INTEGER) || text.trim() === '') return copyOf(text);
    const isNoisy = text.length > SIGNIFICANT_DIGITS && !Number.isInteger(value);
    return withFormat(isNoisy ? Number(value.toPrecision(SIGNIFICANT_DIGITS)) : value, format);
  }

  /** A few programs write dates as ISO 8601. Excel shows them as written, with or without a `Z`. */
  private isoDateOf(text: string, format: NumberFormat): string {
    const { date, time } = ISO_DATE.exec(text)?.groups ?? {};
    if (!date || !time) return date ?? text;
    const { epoch } = this.contents;
    const serial = (Date.parse(`${date}T${time}Z`) - epoch) / DAY;
    return serialToText(String(serial), format.date ?? 'dateTime', epoch) ?? text;
  }
}

/** A slice of the XML keeps its whole chunk in memory, for as long as a cache of dates or names keeps the slice. */
function copyOf(text: string): string {
  return text.length < SHORTEST_SLICE ? text : Buffer.from(text).toString();
}

/** 0 for `A7`, and 27 for `AB7`. */
function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= LETTER_A; at++) {
    // The low five bits are a letter's place in the alphabet, in either case.
    column = column * 26 + (reference.charCodeAt(at) & 31);
  }
  return column - 1;
}
