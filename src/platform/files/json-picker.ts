import { UsageError } from '../errors/usage-error.js';
import { LeftOutTally } from './json-left-out.js';
import { type JsonRecord, type JsonRules, Likeness } from './json-rules.js';
import { JsonScanner, type Whole } from './json-scanner.js';
import { JsonSurvey } from './json-survey.js';
import { INVALID, isContainer, isObject, type JsonObject, parseJson } from './json-values.js';

/** How many items that don't look like rows are kept, in case a later one of their list does. */
const MAX_UNDECIDED_ITEMS = 1000;
const MAX_DEPTH = 32;
const SALVAGE_DEPTH = 4;
/** A key such as `offer7`, as opposed to a role such as `cheapest`. */
const ID = /\d/;
const NOT_AN_OBJECT: JsonRecord = { values: [], problem: 'not a JSON object' };

export interface JsonNode {
  line: number;
  key?: string;
  value: unknown;
}

export type Picked = JsonRecord & { line: number };

interface Surroundings {
  /** The nearest key above. */
  name: string;
  depth: number;
  context: unknown;
  /** What an item must reach for its list to be one of rows. */
  least: Likeness;
}

interface List extends Surroundings {
  hasRows: boolean;
  /** The items so far, until one of them shows it to be a list of rows. */
  undecided: JsonNode[];
}

interface Wrapper extends Surroundings {
  /** Whether objects under keys can be rows. Beside a list of rows, one such as `cheapest` only repeats an item. */
  takesKeyed: boolean;
  /** The keys of the first member that was a row. */
  rowKeys?: Set<string>;
}

/** Where a value stands. */
export type Place = List | Wrapper;

/** Finds the rows in JSON. A wrapper can also hold lists of other things, and a row can hold lists of its own. */
export class JsonPicker {
  /** The place of the values at the top of the file. */
  private readonly top: List;
  private picked: Picked[] = [];
  private hasRows = false;
  private startsWithObject?: boolean;
  private readonly leftOut = new LeftOutTally();
  private readonly survey: JsonSurvey;

  constructor(private readonly rules: JsonRules) {
    this.survey = new JsonSurvey(rules);
    const context = rules.enter({}, undefined, undefined);
    this.top = { name: '', depth: 0, context, least: Likeness.FAINT, hasRows: true, undecided: [] };
  }

  get rowCount(): number {
    return this.picked.length;
  }

  /** The rows found since the last call. */
  takeRows(): Picked[] {
    const { picked } = this;
    this.picked = [];
    return picked;
  }

  /** A line of JSON Lines. */
  pickLine(whole: Whole): void {
    const value = parseJson(whole.text);
    if (value === INVALID) this.picked.push({ line: whole.line, values: [], problem: 'not valid JSON' });
    else this.pickMembers(whole, this.visit({ line: whole.line, value }, this.top));
  }

  /** With no place, it is at the top of a document. */
  pick(whole: Whole, place?: Place): void {
    const value = parseJson(whole.text);
    const node = { line: whole.line, key: whole.key, value };
    const inner = value === INVALID ? this.visitInvalid(whole, place) : this.visit(node, place);
    this.pickMembers(whole, inner);
  }

  /** Takes the value as a row, passes over it, or returns the place of its members, which are to follow. */
  visit(node: JsonNode, place?: Place): Place | undefined {
    if (!place) return this.visitTop(node);
    if (place.depth > MAX_DEPTH) return undefined;
    return isList(place) ? this.visitItem(node, place) : this.visitMember(node, place);
  }

  end(): void {
    if (this.startsWithObject && !this.hasRows) {
      throw new UsageError(
        `The JSON holds no list of objects with known keys.${this.leftOut.describeKeys()}`,
      );
    }
    this.rules.finish?.(this.leftOut.groups);
  }

  private pickMembers(whole: Whole, place?: Place): void {
    if (!place) return;
    for (const member of JsonScanner.membersOf(whole)) this.pick(member, place);
  }

  private visitTop(node: JsonNode): Place | undefined {
    const { value } = node;
    this.startsWithObject ??= isObject(value);
    if (!isObject(value)) return { ...this.top, undecided: [] };
    const isRow =
      !this.survey.isOuterWrapper(value) && (this.hasRows || this.rules.likeness(value) >= Likeness.FAINT);
    if (!isRow) return this.enterWrapper(value, undefined, this.top);
    this.addRow(node, this.top.context);
    return undefined;
  }

  private visitItem(node: JsonNode, list: List): Place | undefined {
    const { value } = node;
    if (Array.isArray(value) && (value.length === 0 || holdsObjects(value))) {
      return { ...list, depth: list.depth + 1, undecided: [] };
    }
    if (isObject(value) && this.survey.wrapsRows(value)) return this.enterWrapper(value, undefined, list);
    if (!list.hasRows && isObject(value) && this.rules.likeness(value) >= list.least) this.accept(list);
    if (list.hasRows) this.addRow(node, list.context);
    else this.putOff(node, list);
    return undefined;
  }

  private visitMember(node: JsonNode, wrapper: Wrapper): Place | undefined {
    const { key = '', value } = node;
    if (Array.isArray(value)) return holdsObjects(value) ? this.enterList(key, wrapper) : undefined;
    if (!isObject(value)) return undefined;
    const likeness = this.rules.likeness(value);
    const isCertain = likeness === Likeness.CERTAIN;
    // Among rows by id, one that lacks its main value is a row too, wherever it stands.
    const least = wrapper.takesKeyed && ID.test(key) ? Likeness.FAINT : Likeness.PARTIAL;
    const isRowLike = likeness >= least || hasOnlyKeys(value, wrapper.rowKeys);
    if (!isCertain && (!isRowLike || this.survey.holdsBetterRows(value))) {
      return Object.values(value).some(isContainer) ? this.enterWrapper(value, key, wrapper) : undefined;
    }
    if (isCertain || wrapper.takesKeyed || ID.test(key)) {
      wrapper.rowKeys ??= new Set(Object.keys(value));
      this.addRow(node, this.rules.enter({}, key, wrapper.context));
    } else {
      this.leftOut.add(key, value, false);
    }
    return undefined;
  }

  /** A flaw in a wrapper, such as a comma after its last item, costs nothing. One in a row refuses the file. */
  private visitInvalid(whole: Whole, place?: Place): Place | undefined {
    const value = place && isList(place) ? undefined : salvage(whole, SALVAGE_DEPTH);
    const isRow =
      isObject(value) &&
      !this.survey.isOuterWrapper(value) &&
      (!place || this.rules.likeness(value) >= Likeness.PARTIAL);
    if (value === undefined || isRow)
      throw new UsageError(`The item at line ${whole.line} is not valid JSON.`);
    return this.visit({ line: whole.line, key: whole.key, value }, place);
  }

  private enterWrapper(object: JsonObject, key: string | undefined, outer: Place): Wrapper {
    const { ownLists, lists, keyed } = this.survey.contentsOf(object);
    const hasClearRows = [outer.least, lists, keyed].some((likeness) => likeness >= Likeness.PARTIAL);
    const hasCertainRows = ownLists === Likeness.CERTAIN || outer.least === Likeness.COMPLETE;
    const least = hasClearRows ? Likeness.PARTIAL : Likeness.FAINT;
    return {
      name: key ?? outer.name,
      depth: outer.depth + 1,
      context: this.rules.enter(object, key, outer.context),
      least: hasCertainRows ? Likeness.COMPLETE : least,
      takesKeyed: (isList(outer) || outer.takesKeyed) && keyed > lists,
    };
  }

  private enterList(key: string, { depth, context, least }: Wrapper): List {
    const inner = this.rules.enter({}, key, context);
    return { name: key, depth: depth + 1, context: inner, least, hasRows: false, undecided: [] };
  }

  private putOff(node: JsonNode, list: List): void {
    if (list.undecided.length < MAX_UNDECIDED_ITEMS) list.undecided.push(node);
    if (isObject(node.value)) this.leftOut.add(list.name, node.value, true);
  }

  private accept(list: List): void {
    list.hasRows = true;
    for (const node of list.undecided.splice(0)) {
      if (isObject(node.value)) this.leftOut.takeBack(list.name);
      this.addRow(node, list.context);
    }
  }

  private addRow({ line, value }: JsonNode, context: unknown): void {
    this.hasRows = true;
    const record = isObject(value) ? this.rules.read(value, context) : NOT_AN_OBJECT;
    this.picked.push({ line, values: record.values, problem: record.problem });
  }
}

function isList(place: Place): place is List {
  return 'undecided' in place;
}

function holdsObjects(list: unknown[]): boolean {
  return list.some((item) => isObject(item) || (Array.isArray(item) && item.some(isObject)));
}

function hasOnlyKeys(object: JsonObject, keys?: Set<string>): boolean {
  return keys !== undefined && Object.keys(object).every((key) => keys.has(key));
}

/** The valid parts of invalid JSON, with null for the rest. */
function salvage(whole: Whole, depth: number): unknown {
  const value = parseJson(whole.text);
  if (value !== INVALID) return value;
  if (depth === 0 || !/^[{[]/.test(whole.text)) return null;
  const members = JsonScanner.membersOf(whole);
  if (whole.text.startsWith('[')) return members.map((member) => salvage(member, depth - 1));
  return Object.fromEntries(members.map((member) => [member.key, salvage(member, depth - 1)]));
}
