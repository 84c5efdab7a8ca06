// A fare is still on offer until its airline is checked again for that trip and currency, over an hour later.
// If the fare was there again, that newer observation stands for it. One that was seen after its departure
// date is never on offer, and is no check either.

import sql, { raw, type Sql } from 'sql-template-tag';

/** How long one check of an airline may take. The summaries of migration 0012 rest on this too. */
export const ONE_CHECK = raw(`interval '1 hour'`);

/** When the departure date of `f` is over at its airport. */
export function endOfDepartureDate(zone: string): Sql {
  return sql`((f.departs_on + 1)::timestamp at time zone ${zone})`;
}

/** A condition on `flights f`, for a few recent rows. */
export function isStillOnOffer(zone: string): Sql {
  return sql`f.recorded_at < ${endOfDepartureDate(zone)} and not exists (
    select from flights later
    where (later.airport_departure, later.airport_arrival, later.departs_on, later.currency, lower(later.airline))
        = (f.airport_departure, f.airport_arrival, f.departs_on, f.currency, lower(f.airline))
      and later.returns_on is not distinct from f.returns_on
      and later.recorded_at > f.recorded_at + ${ONE_CHECK} and later.recorded_at < ${endOfDepartureDate(zone)})`;
}
