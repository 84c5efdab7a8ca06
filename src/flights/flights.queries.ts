import { Injectable } from '@nestjs/common';
import sql, { raw } from 'sql-template-tag';
import { where } from '../database/conditions.js';
import { Database } from '../database/database.js';
import { AppError } from '../errors/app-error.js';
import { Columns } from '../graphql/columns.js';
import { Loader } from '../graphql/loader.js';
import type { Selection } from '../graphql/selection.js';
import type { FlightModel } from './flight.model.js';
import { type FlightSearch, searchConditions } from './flight-search.js';

const MAX_FLIGHTS = 10_000;

const flightColumns = new Columns(
  {
    id: 'f.id',
    airline: 'f.airline',
    flightNumber: 'f.flight_number',
    recordedAt: 'f.recorded_at',
    departsAt: 'f.departs_at',
    arrivesAt: 'f.arrives_at',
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
  { always: ['id'], derived: { price: ['totalPrice'] } },
);

@Injectable()
export class FlightsQueries {
  readonly byId = Loader.byId((ids) =>
    this.database.rows<FlightModel>(
      sql`select ${flightColumns.list()} from flights f where f.id = any(${ids})`,
    ),
  );

  constructor(private readonly database: Database) {}

  async search(search: FlightSearch, selection: Selection): Promise<FlightModel[]> {
    const flights = await this.database.rows<FlightModel>(sql`
      select ${flightColumns.list(selection)} from flights f ${where(...searchConditions(search))}
      order by f.recorded_at, f.id limit ${raw(String(MAX_FLIGHTS + 1))}`);
    if (flights.length > MAX_FLIGHTS) throw new AppError('BAD_USER_INPUT', 'TOO_MANY_FLIGHTS');
    return flights;
  }
}
