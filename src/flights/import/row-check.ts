import { AppError, type FieldProblem } from '../../platform/errors/app-error.js';
import { isMissing } from '../../platform/files/values/text.js';
import { quote } from '../../platform/files/values/value-error.js';
import type { Observation, ObservationInput } from '../observations/observation.js';
import type { Field } from './column-names.js';
import { RowError } from './row-error.js';
import type { RowFields } from './row-fields.js';

/** The rules that hold for observations from any source. */
export interface Rules {
  /** Throws an AppError that names every invalid field. */
  check: (input: ObservationInput) => Observation;
  describe: (problem: FieldProblem) => string;
}

type InputField = Field & keyof ObservationInput;

/** Without one of these, a row would say nothing or something false. */
const ESSENTIAL = new Set<string>([
  'airline',
  'recordedAt',
  'departsAt',
  'returnsOn',
  'airportDeparture',
  'airportArrival',
  'totalPrice',
  'currency',
] satisfies InputField[]);

/** The other columns that a value can come from. */
const ALSO_FROM: Partial<Record<Field, Field>> = {
  recordedAt: 'recordedOn',
  departsAt: 'departsOn',
  arrivesAt: 'arrivesOn',
  returnsOn: 'stayNights',
  airportDeparture: 'route',
  airportArrival: 'route',
  totalTravelDuration: 'duration',
};

/** Leaves out the optional values that break a rule, and rejects the row for any other. */
export function checkRow(input: ObservationInput, row: RowFields, rules: Rules): Observation {
  try {
    return rules.check(input);
  } catch (error) {
    const problems = error instanceof AppError ? error.details.fields : undefined;
    if (!problems) throw error;
    const fatal = problems.filter(({ field }) => ESSENTIAL.has(field));
    if (fatal.length > 0) throw rejection(fatal, row, rules);

    const rest: Partial<ObservationInput> = { ...input };
    for (const problem of problems) {
      const field = problem.field as InputField;
      if (rest[field] === undefined) continue;
      rest[field] = undefined;
      const source = sourceOf(field, row);
      row.lose(field, `${sentence(problem, rules)} (${quote(row.cell(source))})`, sourcesOf(source));
      // Either of the two could be the wrong one.
      if (problem.reason === 'CONTRADICTS_STOPS') rest.stops = undefined;
    }
    return rules.check(rest as ObservationInput);
  }
}

function rejection(problems: FieldProblem[], row: RowFields, rules: Rules): RowError {
  const kind = problems.map((problem) => sentence(problem, rules)).join('. ');
  const example = problems.map(({ field }) => quote(row.cell(sourceOf(field as Field, row)))).join(', ');
  return new RowError(`${kind} (${example})`, { kind, example });
}

function sentence(problem: FieldProblem, rules: Rules): string {
  return rules.describe(problem).replace(/\.$/, '');
}

function sourceOf(field: Field, row: RowFields): Field {
  const other = ALSO_FROM[field];
  return other && isMissing(row.cell(field)) && row.has(other) ? other : field;
}

function sourcesOf(field: Field): Field[] {
  return field === 'arrivesAt' ? ['arrivesAt', 'arrivesOn'] : [field];
}
