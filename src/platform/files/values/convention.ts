import { UsageError } from '../../errors/usage-error.js';
import { quote, ValueError } from './value-error.js';

/** A value has several readings, and nothing read so far tells which. A later row may. */
export class UnsettledError extends UsageError {
  constructor(
    message: string,
    /** Whether the values read since then have settled it. */
    readonly isSettled: () => boolean,
  ) {
    super(message);
  }
}

/**
 * A habit that a file keeps throughout, such as day before month. A flag states it, or the values
 * that fit only some of the options narrow it down.
 */
export class Convention<Option extends string> {
  private possible: readonly Option[];
  private witness = '';
  private conflict?: string;
  private reliedOn = false;

  constructor(
    private readonly flag: string,
    private readonly options: readonly Option[],
    private readonly stated?: Option,
  ) {
    this.possible = options;
  }

  /** Picks among what `text` means under each option. An option under which it is invalid has no entry. */
  choose(text: string, readings: Partial<Record<Option, number>>, customary?: Option): number {
    if (this.stated) {
      const reading = readings[this.stated];
      if (reading === undefined) throw new ValueError(text, `does not fit ${this.flag} ${this.stated}`);
      return reading;
    }
    const fitting = this.options.filter((option) => readings[option] !== undefined);
    const meaning = (options: readonly Option[]): number | undefined =>
      options.every((option) => readings[option] === readings[options[0]!])
        ? readings[options[0]!]
        : undefined;

    this.narrow(text, fitting);
    const certain = meaning(fitting);
    if (certain === undefined && customary && this.possible.includes(customary)) {
      this.narrow(text, [customary]);
    }
    this.reliedOn ||= certain === undefined;
    const advice = (options: readonly Option[]): string =>
      `Pass ${options.map((option) => `${this.flag} ${option}`).join(' or ')}.`;
    if (this.conflict && this.reliedOn) throw new UsageError(`${this.conflict} ${advice(this.options)}`);

    const reading = certain ?? meaning(this.possible);
    if (reading !== undefined) return reading;
    throw new UnsettledError(
      `${quote(text)} can be read in more than one way, and no row settles it. ${advice(this.possible)}`,
      () => meaning(this.possible) !== undefined,
    );
  }

  private narrow(text: string, fitting: readonly Option[]): void {
    if (this.possible.every((option) => fitting.includes(option))) return;
    const left = this.possible.filter((option) => fitting.includes(option));
    if (left.length > 0) [this.possible, this.witness] = [left, text];
    else this.conflict ??= `${quote(this.witness)} and ${quote(text)} are written in different ways.`;
  }
}
