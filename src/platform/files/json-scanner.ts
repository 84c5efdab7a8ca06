import { UsageError } from '../errors/usage-error.js';
import { MAX_ROW_LENGTH } from './row.js';

export interface JsonItem {
  line: number;
  text: string;
  /** Which array of the document holds it, from 1. A top-level object is in none. */
  list?: number;
}

/**
 * Cuts a JSON document of any size into pieces for JSON.parse: the items of its outermost arrays,
 * and each top-level object that is small enough to be a row.
 *
 * Streaming parsers such as stream-json are slower, give no line numbers, and stop at Python's NaN.
 */
export class JsonScanner {
  /** The brackets that will close what is open, innermost last. */
  private readonly closers: string[] = [];
  private inString = false;
  private isEscaped = false;
  private listCount = 0;
  /** The depth of the items of the outermost open array, or 0 outside any array. */
  private listDepth = 0;
  private listItem?: OpenItem;
  private rootObject?: OpenItem;

  constructor(private line: number) {}

  /** The items that end in this chunk. */
  scan(chunk: string): JsonItem[] {
    const items: JsonItem[] = [];
    for (let at = 0; at < chunk.length; at++) {
      const char = chunk[at]!;
      if (char === '\n') this.line++;
      if (this.inString) this.followString(char);
      else if (!this.isIgnored(char)) this.followStructure(chunk, at, items);
    }
    this.carryOver(chunk);
    return items;
  }

  end(): void {
    if (this.closers.length > 0) throw new UsageError(`The JSON is cut short at line ${this.line}.`);
  }

  private followString(char: string): void {
    if (this.isEscaped) this.isEscaped = false;
    else if (char === '\\') this.isEscaped = true;
    else if (char === '"') this.inString = false;
  }

  /** White space, and the closing fence of a Markdown code block. */
  private isIgnored(char: string): boolean {
    return char <= ' ' || (char === '`' && this.closers.length === 0);
  }

  private followStructure(chunk: string, at: number, items: JsonItem[]): void {
    const char = chunk[at]!;
    const depth = this.closers.length;
    if (depth === 0) this.startRoot(char, at);
    else if (depth === this.listDepth) this.followList(chunk, at, items);

    if (char === '"') this.inString = true;
    else if (char === '{') this.closers.push('}');
    else if (char === '[') this.openArray();
    else if (char === '}' || char === ']') this.close(char);

    if (this.rootObject && this.closers.length === 0) {
      items.push(this.rootObject.finish(chunk, at + 1));
      this.rootObject = undefined;
    }
  }

  private startRoot(char: string, at: number): void {
    if (char === '{') this.rootObject = new OpenItem(this.line, at);
    else if (char !== '[') throw this.unexpected(char);
  }

  private followList(chunk: string, at: number, items: JsonItem[]): void {
    const endsItem = chunk[at] === ',' || chunk[at] === ']';
    if (!endsItem) {
      this.listItem ??= new OpenItem(this.line, at, this.listCount);
    } else if (this.listItem) {
      items.push(this.listItem.finish(chunk, at));
      this.listItem = undefined;
    }
  }

  private openArray(): void {
    this.closers.push(']');
    if (this.listDepth > 0) return;
    this.listDepth = this.closers.length;
    this.listCount++;
  }

  private close(bracket: string): void {
    if (this.closers.length === this.listDepth) this.listDepth = 0;
    if (this.closers.pop() !== bracket) throw this.unexpected(bracket);
  }

  private carryOver(chunk: string): void {
    this.rootObject?.carryOver(chunk);
    this.listItem?.carryOver(chunk);
    // An object of this size is not a row, but the wrapper of the lists in it.
    if (this.rootObject?.isTooLong) this.rootObject = undefined;
    if (this.listItem?.isTooLong) {
      throw new UsageError(`Line ${this.listItem.line}: a JSON quote or bracket is never closed.`);
    }
  }

  private unexpected(char: string): UsageError {
    return new UsageError(`Line ${this.line} is not valid JSON: unexpected "${char}".`);
  }
}

/** An item whose end is still to come, perhaps in a later chunk. */
class OpenItem {
  private earlierText = '';

  constructor(
    readonly line: number,
    private startInChunk: number,
    private readonly list?: number,
  ) {}

  get isTooLong(): boolean {
    return this.earlierText.length > MAX_ROW_LENGTH;
  }

  carryOver(chunk: string): void {
    this.earlierText += chunk.slice(this.startInChunk);
    this.startInChunk = 0;
  }

  finish(chunk: string, end: number): JsonItem {
    const text = this.earlierText + chunk.slice(this.startInChunk, end);
    return { line: this.line, text, list: this.list };
  }
}
