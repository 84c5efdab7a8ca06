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

/** What a text means under each option. An option under which it is invalid has no entry. */
type Readings<Option extends string> = Partial<Record<Option, number>>;

/**
 * A habit that a file keeps throughout, such as day before month. A flag states it, or the values
 * that fit only some of the options narrow it down.
 */
export class Convention<Option extends string> {
  private possible: readonly Option[];
  /** The text that last narrowed the options. */
  private evidence = '';
  private conflict?: string;
  /** Until a value is ambiguous, a file may mix its conventions without harm. */
  private hasSeenAmbiguity = false;

  constructor(
    private readonly flag: string,
    private readonly options: readonly Option[],
    private readonly stated?: Option,
  ) {
    this.possible = options;
  }

  /** Picks among the readings of `text`. An ambiguous one takes the `customary` option, unless that is ruled out. */
  choose(text: string, readings: Readings<Option>, customary?: Option): number {
    if (this.stated) {
      const reading = readings[this.stated];
      if (reading === undefined) throw new ValueError(text, `does not fit ${this.flag} ${this.stated}`);
      return reading;
    }

    const fitting = this.options.filter((option) => readings[option] !== undefined);
    this.narrow(text, fitting);
    const certain = sharedReading(readings, fitting);
    if (certain === undefined) {
      this.hasSeenAmbiguity = true;
      if (customary && this.possible.includes(customary)) this.narrow(text, [customary]);
    }
    if (this.conflict && this.hasSeenAmbiguity) {
      throw new UsageError(this.conflict);
    }

    const reading = certain ?? sharedReading(readings, this.possible);
    if (reading !== undefined) return reading;
    throw new UnsettledError(
      `${quote(text)} can be read in more than one way, and no row settles it. ${this.advice(this.possible)}`,
      () => sharedReading(readings, this.possible) !== undefined,
    );
  }

  private narrow(text: string, fitting: readonly Option[]): void {
    if (this.possible.every((option) => fitting.includes(option))) return;
    const left = this.possible.filter((option) => fitting.includes(option));
    if (left.length === 0) {
      const advice = this.advice([...this.possible, ...fitting]);
      this.conflict ??= `${quote(this.evidence)} and ${quote(text)} are written in different ways. ${advice}`;
      return;
    }
    this.possible = left;
    this.evidence = text;
  }

  private advice(options: readonly Option[]): string {
    const flags = options.map((option) => `${this.flag} ${option}`);
    return `Pass ${flags.join(' or ')}.`;
  }
}

/** The reading on which all these options agree, if they do. */
function sharedReading<Option extends string>(
  readings: Readings<Option>,
  options: readonly Option[],
): number | undefined {
  const first = readings[options[0]!];
  return options.every((option) => readings[option] === first) ? first : undefined;
}
