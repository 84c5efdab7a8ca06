import sql from 'sql-template-tag';
import type { Condition } from '../platform/database/conditions.js';
import { FieldProblems } from '../platform/errors/field-problems.js';

const MAX_SEARCH_LENGTH = 200;

// The syntax of PostgreSQL's websearch_to_tsquery, which cannot be used itself: it splits words by the locale.
const MINUS = '(?<minus>-)';
/** `"cheap flights"`; the closing quote is optional. */
const PHRASE = '"(?<phrase>[^"]*)"?';
/** `or`, but not the start of `orly` or `or-else`. */
const OR = String.raw`(?<or>or)(?![\p{L}\p{M}\p{N}_-])`;
/** `flights`, `BOS/LAX` or `o'hare`. */
const WORD = String.raw`(?<word>[^\s"!&|()<:]+)`;
const TOKEN = new RegExp([MINUS, PHRASE, OR, WORD].join('|'), 'giu');

/** `me@example.com` or `check-in`, where "me" and "in" are no stop words. */
const COMPOUND = /^[\w+]+([.@/-]+[\w+]+)+$/;

/** What the SQL function `search_query` reads. */
interface Term {
  text: string;
  isExcluded: boolean;
  keepsStopWords: boolean;
}

/** A condition on `posts p`; none for a blank search. */
export function searchCondition(search: string | null | undefined): Condition {
  new FieldProblems().limitText('search', search, MAX_SEARCH_LENGTH).throwIfAny();
  if (!search?.trim()) return undefined;
  return sql`p.search_vector @@ search_query(${JSON.stringify(alternativesOf(search))})`;
}

/** A post is found when it satisfies every term of one alternative. */
function alternativesOf(search: string): Term[][] {
  let terms: Term[] = [];
  const alternatives = [terms];
  let isExcluded = false;
  for (const match of search.matchAll(TOKEN)) {
    const { minus, phrase, or, word = '' } = match.groups!;
    if (minus) {
      isExcluded = true;
    } else if (or && terms.length > 0 && !isExcluded) {
      terms = [];
      alternatives.push(terms);
    } else {
      terms.push({ text: phrase ?? or ?? word, isExcluded, keepsStopWords: COMPOUND.test(word) });
      isExcluded = false;
    }
  }
  return alternatives;
}
