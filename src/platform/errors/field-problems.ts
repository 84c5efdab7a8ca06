import { type FieldProblem, invalidFields, type MessageValues } from './app-error.js';

/** Collects what is wrong with an input, so that the client hears of every problem at once. */
export class FieldProblems {
  readonly found: FieldProblem[] = [];

  add(field: string, reason: string, values?: MessageValues): this {
    this.found.push({ field, reason, values });
    return this;
  }

  /** Lengths count characters (code points), as PostgreSQL and Rails do. */
  requireText(field: string, text: string | null | undefined, max: number, min = 1): this {
    if (!text?.trim()) return this.add(field, 'BLANK');
    if ([...text].length < min) return this.add(field, 'TOO_SHORT', { min });
    return this.limitText(field, text, max);
  }

  limitText(field: string, text: string | null | undefined, max: number): this {
    return text && text.length > max && [...text].length > max ? this.add(field, 'TOO_LONG', { max }) : this;
  }

  requireRange(field: string, value: number | null | undefined, min: number, max: number): this {
    return value == null || value < min || value > max ? this.add(field, 'OUT_OF_RANGE', { min, max }) : this;
  }

  throwIfAny(): void {
    if (this.found.length > 0) throw invalidFields(this.found);
  }
}
