import { type Fare, numberIn, type Search } from './offer.js';

const MIXED_PARTY =
  "the price is for a party that is not known to be all adults, so one adult's fare cannot be worked out";

/** Who a search was for. */
export interface Party {
  adults: number;
  children: number;
  infants: number;
}

/** Undefined where the search names no travellers. */
export function partyOf(search: Search): Party | undefined {
  const keys = ['adults', 'children', 'infants', 'infants_in_seat', 'infants_on_lap'];
  const counts = keys.map((key) => numberIn(search[key]));
  if (counts.every((count) => count === undefined)) return partyOfSize(numberIn(search.passengers));
  const [adults = 1, children = 0, infants = 0, seated = 0, onLap = 0] = counts;
  return { adults, children, infants: infants + seated + onLap };
}

/** A lone traveller is an adult. Any other may be a child. */
export function partyOfSize(size: number | undefined): Party | undefined {
  return size === undefined ? undefined : { adults: 1, children: size - 1, infants: 0 };
}

function isAdultsOnly({ adults, children, infants }: Party): boolean {
  return adults > 0 && children + infants === 0;
}

/** One adult's part of a whole party's price. Adults pay alike, but a child's part could be anything. */
export function shareOf(total: unknown, base: unknown, party: Party | undefined): Fare {
  if (total === undefined) return {};
  if (!party) return { total, base, isPartyUnknown: true };
  if (!isAdultsOnly(party)) return { total, problem: MIXED_PARTY };
  if (party.adults === 1) return { total, base };
  const amount = numberIn(total);
  if (amount === undefined) return { total, problem: 'the price of the party is not a number' };
  const baseAmount = numberIn(base);
  return { total: amount / party.adults, base: baseAmount && baseAmount / party.adults };
}
