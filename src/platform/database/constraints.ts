import { type FieldProblem, invalidFields } from '../errors/app-error.js';

/**
 * Turns the violation of a named constraint into a problem with a field. Only the database can settle
 * uniqueness and existence under concurrent writes, so checks made beforehand are a courtesy.
 */
export async function withConstraints<Result>(
  write: Promise<Result>,
  problemByConstraint: Record<string, FieldProblem>,
): Promise<Result> {
  try {
    return await write;
  } catch (error) {
    const problem = problemByConstraint[(error as { constraint?: string }).constraint ?? ''];
    throw problem ? invalidFields([problem]) : error;
  }
}
