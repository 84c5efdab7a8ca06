import { UsageError } from '../errors/usage-error.js';
import { parseJson } from './json-values.js';
import { MAX_ROW_LENGTH } from './row.js';

/** A longer object or array is not parsed whole, but opened into its members. */
const MAX_WHOLE_LENGTH = 1024 * 1024;
const MAX_OPEN_DEPTH = 16;
const STRING_END = /["\\]/g;

interface Position {
  line: number;
  /** Its key, if its parent is an object. */
  key?: string;
  parent?: Opened;
}

/** An object or array whose members follow as pieces of their own. */
export interface Opened extends Position {
  /** The same in every pass over a file. */
  id: number;
  isList: boolean;
}

/** A value that is small enough for JSON.parse. */
export interface Whole extends Position {
  text: string;
}

export type JsonPiece = Opened | Whole;

/** The value being read, whose end may be in a later chunk. */
interface Unfinished {
  line: number;
  first: string;
  earlierText: string;
  startInChunk: number;
}

/**
 * Cuts a JSON document of any size into pieces. An array at the top is always opened.
 *
 * Streaming parsers such as stream-json are slower, give no line numbers, and stop at Python's NaN.
 */
export class JsonScanner {
  private pieces: JsonPiece[] = [];
  private parent?: Opened;
  private key?: string;
  private openedCount = 0;
  private openDepth = 0;
  private value?: Unfinished;
  /** The brackets that will close what is open within the value, innermost last. */
  private closers: string[] = [];
  private inString = false;
  private isEscaped = false;

  constructor(
    private line: number,
    private readonly maxWholeLength = MAX_WHOLE_LENGTH,
  ) {}

  /** The members of an object or array, given its text. */
  static membersOf({ text, line }: Whole): Whole[] {
    const scanner = new JsonScanner(line, Infinity);
    scanner.open(text[0]!);
    return scanner.scan(text.slice(1)).filter((piece) => 'text' in piece);
  }

  /** What is opened or ends in this chunk. */
  scan(chunk: string): JsonPiece[] {
    this.follow(chunk);
    const { pieces } = this;
    this.pieces = [];
    return pieces;
  }

  end(): void {
    if (this.parent || this.value) throw new UsageError(`The JSON is cut short at line ${this.line}.`);
  }

  private follow(chunk: string): void {
    let at = 0;
    while (at < chunk.length) {
      if (this.inString) at = this.followString(chunk, at);
      else if (this.closers.length > 0) at = this.followBrackets(chunk, at);
      else if (this.value) at = this.followLiteral(chunk, at);
      else this.followGap(chunk[at]!, at++);
    }
    this.carryOver(chunk);
  }

  /** Between values. */
  private followGap(char: string, at: number): void {
    if (char === '\n') this.line++;
    if (char <= ' ') return;
    if (!this.parent) return this.followTop(char, at);
    if (char === '}' || char === ']') this.close(this.parent, char);
    else if (char !== ',' && char !== ':') this.start(char, at);
  }

  private followTop(char: string, at: number): void {
    if (char === '[') this.open(char);
    else if (char === '{') this.start(char, at);
    // The closing fence of a Markdown code block is let through.
    else if (char !== '`') throw this.unexpected(char);
  }

  private start(first: string, at: number): void {
    if (this.awaitsKey && first !== '"') throw this.unexpected(first);
    this.value = { line: this.line, first, earlierText: '', startInChunk: at };
    this.enter(first);
  }

  private enter(char: string): void {
    if (char === '"') this.inString = true;
    else if (char === '{') this.closers.push('}');
    else if (char === '[') this.closers.push(']');
  }

  private followString(chunk: string, at: number): number {
    if (this.isEscaped) {
      this.isEscaped = false;
      return at + 1;
    }
    STRING_END.lastIndex = at;
    if (!STRING_END.test(chunk)) return chunk.length;
    const next = STRING_END.lastIndex;
    this.isEscaped = chunk[next - 1] === '\\';
    this.inString = this.isEscaped;
    if (!this.inString && this.closers.length === 0) this.finish(chunk, next);
    return next;
  }

  private followBrackets(chunk: string, at: number): number {
    while (at < chunk.length && !this.inString) {
      const char = chunk[at++]!;
      if (char === '\n') this.line++;
      else if (char !== '}' && char !== ']') this.enter(char);
      else if (this.closers.pop() !== char) throw this.unexpected(char);
      else if (this.closers.length === 0) {
        this.finish(chunk, at);
        break;
      }
    }
    return at;
  }

  /** A number, or a word such as `null`. */
  private followLiteral(chunk: string, at: number): number {
    while (at < chunk.length && !',]}\n'.includes(chunk[at]!)) at++;
    if (at < chunk.length) this.finish(chunk, at);
    return at;
  }

  private finish(chunk: string, end: number): void {
    const value = this.value!;
    const text = value.earlierText + chunk.slice(value.startInChunk, end);
    if (this.isTooLong(value, text)) return this.reopen(value, text);
    this.value = undefined;
    if (this.awaitsKey) {
      this.key = String(parseJson(text));
      return;
    }
    this.pieces.push({ line: value.line, key: this.key, parent: this.parent, text });
    this.key = undefined;
  }

  private carryOver(chunk: string): void {
    const { value } = this;
    if (!value) return;
    value.earlierText += chunk.slice(value.startInChunk);
    value.startInChunk = 0;
    if (this.isTooLong(value, value.earlierText)) this.reopen(value, value.earlierText);
    else if (value.earlierText.length > MAX_ROW_LENGTH) throw neverClosed(value.line);
  }

  private isTooLong({ first }: Unfinished, text: string): boolean {
    return text.length > this.maxWholeLength && (first === '{' || first === '[');
  }

  /** Goes back to the start of the value, to read it member by member. */
  private reopen({ line, first }: Unfinished, text: string): void {
    this.line = line;
    this.value = undefined;
    this.closers = [];
    this.inString = false;
    this.isEscaped = false;
    this.open(first);
    this.follow(text.slice(1));
  }

  private open(bracket: string): void {
    const { line, key, parent } = this;
    if (++this.openDepth > MAX_OPEN_DEPTH) throw neverClosed(line);
    this.parent = { id: this.openedCount++, isList: bracket === '[', line, key, parent };
    this.key = undefined;
    this.pieces.push(this.parent);
  }

  private close({ isList, parent }: Opened, bracket: string): void {
    if (bracket !== (isList ? ']' : '}') || this.key !== undefined) throw this.unexpected(bracket);
    this.parent = parent;
    this.openDepth--;
  }

  private get awaitsKey(): boolean {
    return this.parent?.isList === false && this.key === undefined;
  }

  private unexpected(char: string): UsageError {
    return new UsageError(`Line ${this.line} is not valid JSON: unexpected "${char}".`);
  }
}

function neverClosed(line: number): UsageError {
  return new UsageError(`Line ${line}: a JSON quote or bracket is never closed.`);
}
