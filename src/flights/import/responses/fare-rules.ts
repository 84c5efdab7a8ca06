import type { LeftOut } from '../../../platform/files/json-left-out.js';
import { JsonNames, type NamedValue } from '../../../platform/files/json-names.js';
import { type JsonRecord, type JsonRules, Likeness } from '../../../platform/files/json-rules.js';
import { isContainer, isObject, type JsonObject } from '../../../platform/files/json-values.js';
import { columnKey, type ColumnTest } from '../../../platform/files/row.js';
import { columnTest, namedColumns, type Overrides } from '../layout.js';
import { amadeus } from './amadeus.js';
import { JsonWarnings } from './json-warnings.js';
import { kiwi } from './kiwi.js';
import type { ResponseLayout } from './offer.js';
import { offerValues, tripProblem } from './offer-values.js';
import { nameOf, type Part, partsOfField, RowParts } from './row-parts.js';
import { serpApi } from './serpapi.js';
import { enterKey, enterWrapper, NO_WRAPPING, seenBeside, WRAPPER, type Wrapping } from './wrapping.js';

const LAYOUTS = [amadeus, serpApi, kiwi];
/** How many members of a nested value are enough to tell what an object is. */
const GLANCE = 20;
const MAX_DEPTH = 4;
const MAX_WRAPPER_COLUMNS = 30;
/** Lists that are the parts of one offer, even where each has a price. */
const PARTS_OF_OFFER = ['segments', 'legs', 'slices'];
const NOT_ABOUT_THE_FLIGHT: Part[] = ['price', 'currency', 'unknown date'];

const PARTY_UNKNOWN =
  "The offers were saved without the number of travellers, so each price was taken as one adult's.";

/** How fares are found in JSON: the offers of known APIs by their formats, and other objects by their keys. */
export class FareRules implements JsonRules<Wrapping> {
  readonly warnings = new JsonWarnings();
  private readonly names: JsonNames;
  /** Absent where no flag names a column. */
  private readonly mappedNames?: JsonNames;
  private readonly isMapped: ColumnTest;
  private readonly mappedInWrapper: string[];
  private readonly parts: RowParts;

  constructor(overrides: Overrides) {
    const mapped = namedColumns(overrides);
    const keys = new Set(mapped.map(columnKey));
    this.isMapped = (name) => keys.has(columnKey(name));
    this.mappedInWrapper = mapped.filter((name) => name.startsWith(WRAPPER));
    this.names = new JsonNames(columnTest(overrides));
    if (mapped.length > 0) this.mappedNames = new JsonNames(this.isMapped);
    this.parts = new RowParts(overrides);
  }

  likeness(object: JsonObject): Likeness {
    if (layoutOf(object)) return Likeness.CERTAIN;
    const parts = this.parts.of(this.names.valuesOf(object, GLANCE));
    const details = [...parts].filter((part) => !NOT_ABOUT_THE_FLIGHT.includes(part));
    if (!parts.has('price'))
      return this.hasKnownKeys(object) || details.length >= 2 ? Likeness.FAINT : Likeness.NONE;
    if (details.length === 0) return this.standsAlone(parts) ? Likeness.PARTIAL : Likeness.FAINT;
    const isOffer = PARTS_OF_OFFER.some((key) => Array.isArray(object[key]));
    return isOffer || this.standsAlone(parts) ? Likeness.COMPLETE : Likeness.PARTIAL;
  }

  enter(wrapper: JsonObject, key: string | undefined, outer = NO_WRAPPING): Wrapping {
    const under = enterKey(key, outer);
    return Object.keys(wrapper).length === 0 ? under : enterWrapper(wrapper, under, this.mappedInWrapper);
  }

  read(row: JsonObject, wrapping: Wrapping): JsonRecord {
    const layout = layoutOf(row);
    return layout ? this.readOffer(row, layout, wrapping) : this.readUnknown(row, wrapping);
  }

  finish(leftOut: LeftOut[]): void {
    this.warnings.leftOut = leftOut;
  }

  private readOffer(row: JsonObject, layout: ResponseLayout, wrapping: Wrapping): JsonRecord {
    const currency = row.currency ?? wrapping.currency;
    const offer = layout.read(row, { ...wrapping.search, ...row, currency });
    const isPriceStated = this.parts.stated.has('price');
    // A price from elsewhere may be the party's, of which one adult's base fare is not the base.
    if (isPriceStated) offer.fare = { total: offer.fare.total };
    if (offer.fare.isPartyUnknown) this.warnings.assume(PARTY_UNKNOWN);
    offer.currency ??= currency;

    const own = seenBeside(row);
    const seen = own.length > 0 ? own : wrapping.seen;
    const values = offerValues(offer);
    if (!this.parts.stated.has('seen')) values.push(...seen);
    if (this.mappedNames) {
      values.push(...this.mappedNames.valuesOf(row).filter(([name]) => this.isMapped(name)));
    }
    this.addWrapperColumns(values, wrapping, seen.length === 0 && !this.parts.stated.has('seen'));
    return { values, problem: tripProblem(offer) ?? offer.fare.problem };
  }

  private readUnknown(row: JsonObject, wrapping: Wrapping): JsonRecord {
    const values = this.names.valuesOf(row);
    this.noteLists(row, MAX_DEPTH);
    if (wrapping === NO_WRAPPING) return { values };

    const parts = this.parts.of(values);
    const lacks = (part: Part): boolean => !parts.has(part) && !this.parts.stated.has(part);
    if (lacks('currency') && wrapping.currency !== undefined) values.push(['currency', wrapping.currency]);
    // Beside a departure, `date` is the row's own time. Under a name that is not known, any date may be.
    const lacksTime = lacks('seen') && !(parts.has('bare date') && !lacks('day'));
    const borrowsTime = lacksTime && !parts.has('unknown date') && wrapping.seen.length > 0;
    if (borrowsTime) values.push(...wrapping.seen);

    const standsAlone = this.standsAlone(parts);
    for (const [field, value] of wrapping.trip) {
      if (!partsOfField(field).every(lacks) || (field === 'departsOn' && parts.has('bare date'))) continue;
      // Rows that name their own airports may be single legs, priced apart.
      if (field === 'returnsOn' && !lacks('origin')) this.doubtReturn(value[0], wrapping);
      else if (!standsAlone) values.push(value);
    }
    this.addWrapperColumns(values, wrapping, !standsAlone || (lacksTime && !borrowsTime));
    return { values };
  }

  /** Where a row lacks something, the wrapper's values are columns, so that a message lists them for --map. */
  private addWrapperColumns(values: NamedValue[], { columns }: Wrapping, isLacking: boolean): void {
    if (isLacking) values.push(...[...columns].slice(-MAX_WRAPPER_COLUMNS));
    for (const name of this.mappedInWrapper) if (columns.has(name)) values.push([name, columns.get(name)]);
  }

  private doubtReturn(key: string, { columns }: Wrapping): void {
    const column = [...columns.keys()].findLast((name) => name.endsWith(`.${key}`));
    if (!column || !/^[\w.]+$/.test(column)) return;
    this.warnings.assume(
      'The search has a return date and its fares have none, so they were stored as one way. ' +
        `For round-trip fares, pass --map returnsOn=${column}.`,
    );
  }

  /** Finds the lists of prices within a row. */
  private noteLists(object: JsonObject, depth: number): void {
    for (const key in object) {
      const value = object[key];
      if (!isContainer(value)) continue;
      if (isObject(value)) {
        if (depth > 1) this.noteLists(value, depth - 1);
      } else if (hasPrice((value as unknown[])[0]) && !PARTS_OF_OFFER.includes(key)) {
        this.warnings.leaveOutOfRow(key);
      }
    }
  }

  private standsAlone(parts: Set<Part>): boolean {
    const has = (part: Part): boolean => parts.has(part) || this.parts.constant.has(part);
    return has('airline') && has('origin') && (has('day') || has('bare date'));
  }

  private hasKnownKeys(object: JsonObject): boolean {
    return Object.keys(object).filter((key) => nameOf(key).field).length >= 2;
  }
}

function layoutOf(object: JsonObject): ResponseLayout | undefined {
  return LAYOUTS.find((layout) => layout.recognises(object));
}

function hasPrice(item: unknown): boolean {
  return isObject(item) && Object.keys(item).some((key) => nameOf(key).field === 'totalPrice');
}
