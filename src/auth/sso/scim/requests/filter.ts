import { isStorable } from '../../../../platform/database/storable-text.js';
import { badRequest, type ScimError } from '../scim-error.js';
import { parsePath } from './attribute-path.js';

const MAX_FILTER_LENGTH = 2000;
const MAX_COMPARISONS = 10;

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
const BRACKETED = String.raw`\[(?:${QUOTED}|[^"[\]])+\]`;
const PATH = String.raw`[\w:.$-]+(?:${BRACKETED}[\w.]*)?`;
// userName eq "ada"   active eq true   emails[type eq "work"].value eq "a@b.example"   emails[value eq "a@b.example"]
const TERM = String.raw`[(\s]*(?<path>${PATH})(?:\s+eq\s+(?<value>${QUOTED}|[^\s"()]+))?[)\s]*?`;
const NEXT_TERM = new RegExp(String.raw`^${TERM}(?:\sand\s(?<rest>.+))?$`, 'is');

export interface Comparison {
  /** As `AttributePath` has it. */
  name: string;
  value: string;
}

/** The comparisons that must all hold. With `and` alone, parentheses make no difference. */
export function parseFilter(filter: string): Comparison[] {
  if (filter.length > MAX_FILTER_LENGTH) throw badRequest('invalidFilter', 'The filter is too long.');
  if (!isBalanced(filter)) throw badRequest('invalidFilter', 'A parenthesis in the filter has no partner.');
  const comparisons: Comparison[] = [];
  let rest: string | undefined = filter;
  while (rest !== undefined) {
    const term: Record<string, string | undefined> | undefined = NEXT_TERM.exec(rest)?.groups;
    if (!term) throw unsupported();
    comparisons.push(...comparisonsOf(term.path!, term.value));
    rest = term.rest;
  }
  if (comparisons.length > MAX_COMPARISONS)
    throw badRequest('invalidFilter', `A filter can have at most ${MAX_COMPARISONS} comparisons.`);
  return comparisons;
}

function isBalanced(filter: string): boolean {
  const syntax = filter.replace(new RegExp(QUOTED, 'g'), '');
  return syntax.split('(').length === syntax.split(')').length;
}

/** A user has one address, so a condition in brackets is a condition on the user like another. */
function comparisonsOf(pathText: string, literal: string | undefined): Comparison[] {
  const path = parsePath(pathText);
  if (!path || (!path.filter && !literal)) throw unsupported();
  const [parent] = path.name.split('.');
  const inner = path.filter ? parseFilter(path.filter) : [];
  const comparisons = inner.map(({ name, value }) => ({ name: `${parent}.${name}`, value }));
  if (literal) comparisons.push({ name: path.name, value: valueOf(literal) });
  return comparisons;
}

/** Entra's documentation has values without quotes. */
function valueOf(literal: string): string {
  const value = literal.startsWith('"') ? unquoted(literal) : literal;
  if (!isStorable(value)) throw badRequest('invalidFilter', 'The filter has a NUL or half a surrogate pair.');
  return value;
}

function unquoted(literal: string): string {
  try {
    return JSON.parse(literal) as string;
  } catch {
    throw badRequest('invalidFilter', 'A value in the filter is not a JSON string.');
  }
}

function unsupported(): ScimError {
  return badRequest(
    'invalidFilter',
    'A filter can have only `eq` and `and`, as in: userName eq "ada@example.com".',
  );
}
