import { UsageError } from '../../platform/errors/usage-error.js';
import { RailsRow, RowRejected } from '../../platform/files/rails/rails-row.js';
import { MomentReader } from '../../platform/files/values/moments.js';
import { quote } from '../../platform/files/values/value-error.js';
import type { Values } from './added-values.js';
import type { UserShape } from './user-shape.js';

const ASSIGNMENT = /^(?<name>[^=]+)=(?<text>.*)$/s;

/** Reads the `name=value` of `users create --set`, as the import reads a cell. */
export function operatorValues(shape: UserShape, assignments: string[]): Values {
  const settable = shape.columns.filter(({ isImported }) => isImported);
  const values: Values = {};
  for (const assignment of assignments) {
    const { name, text } = ASSIGNMENT.exec(assignment)?.groups ?? {};
    const column = settable.find((candidate) => candidate.name === name || candidate.columnName === name);
    if (!column) {
      const names = settable.map((candidate) => candidate.name).join(', ') || 'there are none';
      throw new UsageError(`--set ${quote(assignment)} must be name=value for an added column (${names}).`);
    }
    const cell = { line: 1, columns: [column.columnName], cells: [text] };
    try {
      const value = column.readFrom(new RailsRow(cell, new MomentReader(), console.error));
      if (value !== undefined) values[column.name] = value;
    } catch (error) {
      throw error instanceof RowRejected ? new UsageError(`--set: ${error.message}.`) : error;
    }
  }
  return values;
}
