import { Injectable } from '@nestjs/common';
import { GraphQLError, Lexer, parse, Source, TokenKind } from 'graphql';
import { LRUCache } from 'lru-cache';
import { Settings } from '../../config/settings.js';
import { DOCUMENT_CACHE } from './document-cache.js';
import { DocumentShape } from './document-shape.js';
import { limitExceeded } from './limit-exceeded.js';

// Deep enough for MAX_DEPTH's highest value with a fragment at every level, and far from what overflows the parser.
const MAX_NESTING = 250;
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
      this.checkTokens(text);
      new DocumentShape(parse(text, { noLocation: true }), this.settings).check();
      this.accepted.set(text, true);
    } catch (error) {
      // Apollo reports a syntax error, having read no further than this did.
      if (!(error instanceof GraphQLError)) throw error;
    }
  }

  private checkTokens(text: string): void {
    const lexer = new Lexer(new Source(text));
    let [tokens, nesting] = [0, 0];
    while (lexer.advance().kind !== TokenKind.EOF) {
      if (OPENING.has(lexer.token.kind)) nesting++;
      else if (CLOSING.has(lexer.token.kind)) nesting--;
      if (nesting > MAX_NESTING) throw limitExceeded(this.settings, 'MAX_DEPTH');
      if (++tokens > this.settings.MAX_TOKENS) throw limitExceeded(this.settings, 'MAX_TOKENS');
    }
  }
}
