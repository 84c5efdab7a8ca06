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
 */
export class JsonScanner {
  private readonly closers: string[] = [];
  private inString = false;
  private escaped = false;
  private lists = 0;
  private listDepth = 0;
  private item?: JsonItem;
  private root?: JsonItem;

  constructor(private line: number) {}

  scan(chunk: string): JsonItem[] {
    const items: JsonItem[] = [];
    let itemStart = 0;
    let rootStart = 0;
    for (let at = 0; at < chunk.length; at++) {
      const char = chunk[at]!;
      if (char === '\n') this.line++;
      if (this.inString) {
        this.inString = this.escaped || char !== '"';
        this.escaped = !this.escaped && char === '\\';
        continue;
      }
      if (char <= ' ') continue;

      const depth = this.closers.length;
      if (depth === 0) {
        if (char === '`') continue;
        if (char !== '[' && char !== '{') throw this.unexpected(char);
        if (char === '{') [this.root, rootStart] = [{ line: this.line, text: '' }, at];
      } else if (depth === this.listDepth) {
        if (char !== ',' && char !== ']') {
          if (!this.item) [this.item, itemStart] = [{ line: this.line, text: '', list: this.lists }, at];
        } else if (this.item) {
          items.push({ ...this.item, text: this.item.text + chunk.slice(itemStart, at) });
          this.item = undefined;
        }
      }
      this.follow(char);
      if (this.root && this.closers.length === 0) {
        items.push({ ...this.root, text: this.root.text + chunk.slice(rootStart, at + 1) });
        this.root = undefined;
      }
    }
    this.carry(chunk.slice(itemStart), chunk.slice(rootStart));
    return items;
  }

  end(): void {
    if (this.closers.length > 0) throw new UsageError(`The JSON is cut short at line ${this.line}.`);
  }

  private follow(char: string): void {
    if (char === '"') this.inString = true;
    else if (char === '{') this.closers.push('}');
    else if (char === '[') {
      this.closers.push(']');
      if (this.listDepth === 0) [this.listDepth, this.lists] = [this.closers.length, this.lists + 1];
    } else if (char === '}' || char === ']') {
      if (this.closers.length === this.listDepth) this.listDepth = 0;
      if (this.closers.pop() !== char) throw this.unexpected(char);
    }
  }

  private carry(item: string, root: string): void {
    if (this.root && (this.root.text += root).length > MAX_ROW_LENGTH) this.root = undefined;
    if (this.item && (this.item.text += item).length > MAX_ROW_LENGTH) {
      throw new UsageError(`Line ${this.item.line}: a JSON quote or bracket is never closed.`);
    }
  }

  private unexpected(char: string): UsageError {
    return new UsageError(`Line ${this.line} is not valid JSON: unexpected "${char}".`);
  }
}
