import { Injectable } from '@nestjs/common';
import sql, { type Sql } from 'sql-template-tag';
import { where } from '../../platform/database/conditions.js';
import { Database } from '../../platform/database/database.js';
import { limitAndOffset } from '../../platform/graphql/paging/list-args.js';
import type { AirportModel } from '../airports/airport.model.js';
import { findAirport } from '../airports/airports.js';
import type { FareRoute, FareRoutesArgs } from './route.model.js';

type Row = Record<keyof FareRoute, string>;

@Injectable()
export class RoutesQueries {
  constructor(private readonly database: Database) {}

  /** Hops through the index from each route to the next, so the cost follows the routes listed, not the observations. */
  async list(args: FareRoutesArgs): Promise<FareRoute[]> {
    const { airportDeparture } = args;
    const firstRoute = (after?: Sql): Sql => sql`
      select airport_departure, airport_arrival, departs_on from flights
      ${where(airportDeparture != null && sql`airport_departure = ${airportDeparture}`, after)}
      order by 1, 2, 3 limit 1`;
    const afterPrevious =
      airportDeparture == null
        ? sql`(airport_departure, airport_arrival) > (r.departure, r.arrival)`
        : sql`airport_arrival > r.arrival`;
    const rows = await this.database.replicaRows<Row>(sql`
      with recursive routes (departure, arrival, "firstDeparture") as (
        (${firstRoute()}) union all select next.* from routes r, lateral (${firstRoute(afterPrevious)}) next
      )
      select r.*, (
        select max(departs_on) from flights where airport_departure = r.departure and airport_arrival = r.arrival
      ) as "lastDeparture"
      from (select * from routes ${limitAndOffset(args)}) r`);
    return rows.map((row) => ({
      ...row,
      departure: airportOf(row.departure),
      arrival: airportOf(row.arrival),
    }));
  }
}

// An airport can close, and leave the airport data, while its fares stay.
function airportOf(code: string): AirportModel {
  return findAirport(code) ?? { code, name: code, timeZone: 'UTC' };
}
