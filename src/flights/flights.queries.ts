import { Injectable } from '@nestjs/common';
import sql, { type Sql } from 'sql-template-tag';
import { where } from '../platform/database/conditions.js';
import { Database } from '../platform/database/database.js';
import { AppError } from '../platform/errors/app-error.js';
import { Columns } from '../platform/graphql/columns.js';
import { Loader } from '../platform/graphql/loader.js';
import type { Connection } from '../platform/graphql/paging/connection.js';
import type { Keyset } from '../platform/graphql/paging/keyset.js';
import { limitTo } from '../platform/graphql/paging/list-args.js';
import { Page } from '../platform/graphql/paging/page.js';
import type { Selection } from '../platform/graphql/selection.js';
import {
  fareConditions,
  type FareSearch,
  type FlightsConnectionArgs,
  hasUnindexedFilter,
} from './fare-search.js';
import type { FlightModel } from './flight.model.js';
import { type FlightSearch, searchConditions } from './flight-search.js';

export const MAX_FLIGHTS = 10_000;

const flightColumns = new Columns(
  {
    id: 'f.id',
    airline: 'f.airline',
    flightNumber: 'f.flight_number',
    recordedAt: 'f.recorded_at',
    departsAt: 'f.departs_at',
    arrivesAt: 'f.arrives_at',
    returnsOn: 'f.returns_on',
    airportDeparture: 'f.airport_departure',
    airportArrival: 'f.airport_arrival',
    totalPrice: 'f.total_price',
    currency: 'f.currency',
    baseFare: 'f.base_fare',
    fees: 'f.fees',
    flightClass: 'f.flight_class',
    isNonstop: 'f.is_nonstop',
    stops: 'f.stops',
    distance: 'f.distance',
    distanceUnit: 'f.distance_unit',
    duration: 'f.duration',
    layoverDuration: 'f.layover_duration',
    totalTravelDuration: 'f.total_travel_duration',
    baggagePolicy: 'f.baggage_policy',
    refundable: 'f.refundable',
    ticketChangesAllowed: 'f.ticket_changes_allowed',
    canSelectSeat: 'f.can_select_seat',
    boarding: 'f.boarding',
    firstBagFee: 'f.first_bag_fee',
    additionalFeePerBag: 'f.additional_fee_per_bag',
  },
  { always: ['id', 'recordedAt'], derived: { price: ['totalPrice'] } },
);

const OLDEST_FIRST: Keyset<FlightModel> = {
  name: 'flights',
  by: [
    { field: 'recordedAt', column: 'f.recorded_at', type: 'timestamptz(3)' },
    { field: 'id', column: 'f.id', type: 'bigint' },
  ],
};

@Injectable()
export class FlightsQueries {
  readonly byId = Loader.byId((ids) =>
    this.database.replicaRows<FlightModel>(
      sql`select ${flightColumns.list()} from flights f where f.id = any(${ids})`,
    ),
  );

  constructor(private readonly database: Database) {}

  async search(search: FlightSearch, selection: Selection): Promise<FlightModel[]> {
    const flights = await this.matching(
      search,
      sql`
      select ${flightColumns.list(selection)} from flights f ${where(...searchConditions(search))}
      order by f.recorded_at, f.id ${limitTo(MAX_FLIGHTS + 1)}`,
    );
    if (flights.length > MAX_FLIGHTS) throw new AppError('BAD_USER_INPUT', 'TOO_MANY_FLIGHTS');
    return flights;
  }

  async connection(args: FlightsConnectionArgs, selection: Selection): Promise<Connection<FlightModel>> {
    const page = new Page(OLDEST_FIRST, args);
    const query = sql`
      select ${flightColumns.list(selection.connectionNodes())} from flights f
      ${where(...fareConditions(args.search), ...page.conditions)} ${page.orderAndLimit}`;
    return page.connection(await this.matching(args.search, query));
  }

  private matching(search: FareSearch, query: Sql): Promise<FlightModel[]> {
    return hasUnindexedFilter(search)
      ? this.database.replicaScanRows(query)
      : this.database.replicaRows(query);
  }
}
