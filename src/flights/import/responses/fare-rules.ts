import { LRUCache } from 'lru-cache';
import type { LeftOut } from '../../../platform/files/json-left-out.js';
import { JsonNames, type NamedValue } from '../../../platform/files/json-names.js';
import { type JsonRecord, type JsonRules, Likeness } from '../../../platform/files/json-rules.js';
import { isContainer, isObject, type JsonObject } from '../../../platform/files/json-values.js';
import { columnKey, type ColumnTest } from '../../../platform/files/row.js';
import { columnTest, namedColumns, type Overrides } from '../layout.js';
import { flag } from '../row-error.js';
import { amadeus } from './amadeus.js';
import { borrow } from './borrowing.js';
import { JsonWarnings } from './json-warnings.js';
import { kiwi } from './kiwi.js';
import type { ResponseLayout } from './offer.js';
import { offerValues, tripProblem } from './offer-values.js';
import { partyOf } from './party.js';
import { nameOf, type Part, RowParts } from './row-parts.js';
import { serpApi } from './serpapi.js';
import { enterKey, enterWrapper, NO_WRAPPING, ROUTE_KEY, WRAPPER, type Wrapping } from './wrapping.js';

const LAYOUTS = [amadeus, serpApi, kiwi];
const MAX_DEPTH = 4;
const MAX_WRAPPER_COLUMNS = 30;
/** Lists that are the parts of one offer, even where each has a price. */
const PARTS_OF_OFFER = ['segments', 'legs', 'slices'];
const NOT_ABOUT_THE_FLIGHT: Part[] = ['price', 'currency', 'unknown date'];
/** A price of a whole trip, as opposed to the lowest of a search. */
const SUM = /^total(price|fare|cost|amount)$/;
/** These say when an offer was seen, if nothing else does. */
const BARE_MOMENT = /^(date|time|datetime)$/;

const PARTY_UNKNOWN =
  "The offers were saved without the number of travellers, so each price was taken as one adult's.";
const PARTY_UNSURE =
  "A search was for several travellers. Its prices were stored as they are, and may be the whole party's.";
const TRIP_UNSURE =
  'The search is for a round trip and its fares have no return date, so they were read as one way. ' +
  'If they are for both ways, pass --set returnsOn=DATE.';

/** How fares are found in JSON: the offers of known APIs by their formats, and other objects by their keys. */
export class FareRules implements JsonRules<Wrapping> {
  readonly warnings = new JsonWarnings();
  private readonly parts: RowParts;
  private readonly names: JsonNames;
  /** Whether a flag names the column. */
  private readonly isNamed: ColumnTest;
  /** Absent where no flag names one. */
  private readonly namedByFlags?: JsonNames;
  private readonly named: string[];
  private readonly namedInWrapper: string[];

  constructor(overrides: Overrides) {
    const named = namedColumns(overrides);
    const keys = new Set(named.map(columnKey));
    this.parts = new RowParts(overrides);
    this.names = new JsonNames(columnTest(overrides));
    const isNamed = new LRUCache<string, boolean>({
      max: 10_000,
      memoMethod: (name) => keys.has(columnKey(name)),
    });
    this.isNamed = (name) => isNamed.memo(name);
    if (named.length > 0) this.namedByFlags = new JsonNames(this.isNamed);
    this.named = named;
    this.namedInWrapper = named.filter((name) => name.startsWith(WRAPPER));
  }

  likeness(object: JsonObject): Likeness {
    if (layoutOf(object)) return Likeness.CERTAIN;
    const values = this.names.glanceAt(object).filter((value) => !countsList(value, object));
    const parts = this.parts.of(values);
    if (!parts.has('price')) {
      const scalars = values.filter(([, value]) => !isContainer(value));
      const known = [...this.parts.of(scalars)].filter((part) => part !== 'unknown date');
      return known.length >= 2 ? Likeness.FAINT : Likeness.NONE;
    }
    const standsAlone = this.parts.standsAlone(parts);
    const hasDetails = [...parts].some((part) => !NOT_ABOUT_THE_FLIGHT.includes(part));
    if (!hasDetails) return standsAlone ? Likeness.PARTIAL : Likeness.FAINT;
    const isOffer = PARTS_OF_OFFER.some((key) => Array.isArray(object[key]));
    // The prices within a trip that has a total are its parts, though it may leave the airline to them.
    const isSum =
      values.some(([name]) => SUM.test(nameOf(name).key)) &&
      this.parts.standsAlone(new Set([...parts, 'airline']));
    return standsAlone || isOffer || isSum ? Likeness.COMPLETE : Likeness.PARTIAL;
  }

  enter(wrapper: JsonObject, key: string | undefined, outer = NO_WRAPPING): Wrapping {
    const under = enterKey(key, outer);
    return Object.keys(wrapper).length === 0 ? under : enterWrapper(wrapper, under, this.namedInWrapper);
  }

  read(row: JsonObject, wrapping: Wrapping): JsonRecord {
    const layout = layoutOf(row);
    return layout ? this.readOffer(row, layout, wrapping) : this.readUnknown(row, wrapping);
  }

  finish(leftOut: LeftOut[]): void {
    this.warnings.leftOut = leftOut;
  }

  private readOffer(row: JsonObject, layout: ResponseLayout, wrapping: Wrapping): JsonRecord {
    // A collector may have put its own keys, or the response's, into each offer.
    const { search, currency, seen, trip } = enterWrapper(row, wrapping, []);
    const offer = layout.read(row, {
      ...search,
      currency,
      return_date: trip.get('returnsOn')?.[1] ?? search.return_date,
    });
    offer.currency ??= currency;
    // A price that a flag names may be the party's, and then one adult's base fare is not its base.
    if (this.parts.stated.has('price')) offer.fare = { total: offer.fare.total };
    if (offer.fare.isPartyUnknown) this.warnings.assume(PARTY_UNKNOWN);

    const values = offerValues(offer);
    const needsTime = !this.parts.stated.has('seen');
    if (needsTime) values.push(...(seen.length > 0 ? seen : bareMomentsOf(row)));
    if (this.namedByFlags)
      values.push(...this.namedByFlags.valuesOf(row).filter(([name]) => this.isNamed(name)));
    values.push(...this.wrapperColumns(wrapping, values, needsTime && seen.length === 0));
    return { values, problem: tripProblem(offer) ?? offer.fare.problem };
  }

  private readUnknown(row: JsonObject, wrapping: Wrapping): JsonRecord {
    const values = this.names.valuesOf(row);
    this.noteLists(row, MAX_DEPTH);
    if (wrapping.columns.size === 0) return { values };

    const party = partyOf(wrapping.search);
    if (party && party.adults + party.children + party.infants > 1) this.warnings.assume(PARTY_UNSURE);
    const borrowed = borrow(values, wrapping, this.parts);
    if (borrowed.unsureReturn) this.doubtReturn(borrowed.unsureReturn, wrapping);
    if (borrowed.isUnsureTrip) this.warnings.assume(TRIP_UNSURE);
    values.push(...borrowed.values, ...this.wrapperColumns(wrapping, values, borrowed.isLacking));
    return { values };
  }

  /** Those that a flag names. A row that lacks a field or a flag's column gets the others too, for the message. */
  private wrapperColumns({ columns }: Wrapping, row: NamedValue[], isLacking: boolean): NamedValue[] {
    const named = this.namedInWrapper.filter((name) => columns.has(name));
    const isAbsent = (name: string): boolean => !columns.has(name) && !row.some(([key]) => key === name);
    const needsOthers = isLacking || this.named.some(isAbsent);
    const others = needsOthers ? [...columns.keys()].slice(-MAX_WRAPPER_COLUMNS) : [];
    // One that is only listed stays empty, or `wrapper.return_date` would be taken for the row's own.
    const isRead = (name: string): boolean => name === ROUTE_KEY || this.isNamed(name);
    return [...others, ...named].map((name) => [name, isRead(name) ? columns.get(name) : null]);
  }

  private doubtReturn(key: string, { columns }: Wrapping): void {
    const column = [...columns.keys()].findLast((name) => name.endsWith(`.${key}`))!;
    this.warnings.assume(
      'The search has a return date and its fares have none, so they were read as one way. ' +
        `If they are for both ways, pass ${flag('--map', 'returnsOn', column)}.`,
    );
  }

  /** Finds the lists of prices within a row. */
  private noteLists(object: JsonObject, depth: number): void {
    for (const key in object) {
      const value = object[key];
      if (isObject(value) && depth > 1) this.noteLists(value, depth - 1);
      const isPriced = Array.isArray(value) && hasPrice(value[0]);
      if (isPriced && !PARTS_OF_OFFER.includes(key)) this.warnings.leaveOutOfRow(key);
    }
  }
}

function layoutOf(object: JsonObject): ResponseLayout | undefined {
  return LAYOUTS.find((layout) => layout.recognises(object));
}

/** In `{"total": 2, "fares": [{…}, {…}]}`, the total is no price. */
function countsList([name, value]: NamedValue, object: JsonObject): boolean {
  if (name !== 'total') return false;
  return Object.values(object).some((member) => Array.isArray(member) && member.length === value);
}

function bareMomentsOf(offer: JsonObject): NamedValue[] {
  return Object.entries(offer).filter(([key]) => BARE_MOMENT.test(nameOf(key).key));
}

function hasPrice(item: unknown): boolean {
  return isObject(item) && Object.keys(item).some((key) => nameOf(key).field === 'totalPrice');
}
