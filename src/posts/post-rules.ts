import { FieldProblems } from '../platform/errors/field-problems.js';

const MAX_TITLE_LENGTH = 50;
// Keeps a post's words within the megabyte that PostgreSQL's search index takes for one row.
const MAX_CONTENT_LENGTH = 50_000;

/** Checks the fields that are given; null is not a way to clear them. */
export function problemsOfPost({
  title,
  content,
}: {
  title?: string | null;
  content?: string | null;
}): FieldProblems {
  const problems = new FieldProblems();
  if (title !== undefined) problems.requireText('title', title, MAX_TITLE_LENGTH);
  if (content !== undefined) problems.requireText('content', content, MAX_CONTENT_LENGTH);
  return problems;
}
