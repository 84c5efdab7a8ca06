import { Injectable } from '@nestjs/common';
import { GraphQLError, Lexer, parse, Source, TokenKind } from 'graphql';
import { LRUCache } from 'lru-cache';
import { Settings } from '../../config/settings.js';
import { AppError } from '../../errors/app-error.js';
import { DOCUMENT_CACHE } from './document-cache.js';
import { DocumentShape } from './document-shape.js';
import { limitExceeded } from './limit-exceeded.js';
import { MAX_NAME_LENGTH, nameTooLong } from './variable-limits.js';

// Deep enough for MAX_DEPTH's highest value with a fragment at every level, and far from what overflows the parser.
const MAX_NESTING = 250;
const TOKENS_PER_LINE = 4;
const MIN_LINES = 500;
const OPENING = new Set([TokenKind.BRACE_L, TokenKind.BRACKET_L, TokenKind.PAREN_L]);
const CLOSING = new Set([TokenKind.BRACE_R, TokenKind.BRACKET_R, TokenKind.PAREN_R]);

/** Looks at a document before Apollo does: parsing recurses, and validation is quadratic. */
@Injectable()
export class DocumentLimits {
  private readonly accepted = new LRUCache<string, true>({
    ...DOCUMENT_CACHE,
    sizeCalculation: (_value, text) => text.length,
  });

  constructor(private readonly settings: Settings) {}

  check(text: string): void {
    if (!text || this.accepted.get(text)) return;
    try {
      this.checkLines(text);
      this.checkTokens(text);
      new DocumentShape(parse(text, { noLocation: true }), this.settings).check();
      this.accepted.set(text, true);
    } catch (error) {
      // Apollo reports a syntax error, having read no further than this did.
      if (!(error instanceof GraphQLError)) throw error;
    }
  }

  // Comments are no tokens to the lexer, and each error's location is found by counting lines from the top.
  private checkLines(text: string): void {
    const max = Math.max(MIN_LINES, Math.ceil(this.settings.MAX_TOKENS / TOKENS_PER_LINE));
    if (text.split(/\r\n?|\n/, max + 1).length > max)
      throw new AppError('BAD_USER_INPUT', 'TOO_MANY_LINES', { values: { max } });
  }

  private checkTokens(text: string): void {
    const lexer = new Lexer(new Source(text));
    let [tokens, nesting] = [0, 0];
    while (lexer.advance().kind !== TokenKind.EOF) {
      if (OPENING.has(lexer.token.kind)) nesting++;
      else if (CLOSING.has(lexer.token.kind)) nesting--;
      // An alias is repeated in every row of the answer.
      if (lexer.token.kind === TokenKind.NAME && lexer.token.value.length > MAX_NAME_LENGTH)
        throw nameTooLong();
      if (nesting > MAX_NESTING) throw limitExceeded(this.settings, 'MAX_DEPTH');
      if (++tokens > this.settings.MAX_TOKENS) throw limitExceeded(this.settings, 'MAX_TOKENS');
    }
  }
}
