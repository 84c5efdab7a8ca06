import { Args, Context, ID, Query } from '@nestjs/graphql';
import { Public } from '../auth/access/access-rules.js';
import { BuiltInResolver, Input } from '../platform/graphql/built-in.js';
import type { GraphqlContext } from '../platform/graphql/context.js';
import { ListSize } from '../platform/graphql/limits/cost-hints.js';
import { Selected, Selection } from '../platform/graphql/selection.js';
import { FlightsConnectionArgs } from './fare-search.js';
import { FlightConnection, flightIds, FlightModel } from './flight.model.js';
import { FlightSearch } from './flight-search.js';
import { FlightsQueries, MAX_FLIGHTS } from './flights.queries.js';

@BuiltInResolver()
export class FlightsResolver {
  constructor(private readonly queries: FlightsQueries) {}

  @Public()
  @Query(() => FlightModel, { nullable: true, description: 'One observation of a fare, or null.' })
  flight(
    @Args('id', { type: () => ID }) id: string,
    @Context() context: GraphqlContext,
  ): Promise<FlightModel | null> {
    return this.queries.byId.load(context, flightIds.parse(id));
  }

  @Public()
  @ListSize(({ departsAt, departsOn }) => ((departsAt ?? departsOn) ? MAX_FLIGHTS / 4 : MAX_FLIGHTS))
  @Query(() => [FlightModel], {
    description:
      'A route’s fare observations, oldest first. More than 10,000 matches is an error, never a cut list.',
  })
  flights(@Input() search: FlightSearch, @Selected() selection: Selection): Promise<FlightModel[]> {
    return this.queries.search(search, selection);
  }

  @Public()
  @Query(() => FlightConnection, { description: 'Fare observations in pages, oldest first.' })
  flightsConnection(
    @Input() args: FlightsConnectionArgs,
    @Selected() selection: Selection,
  ): Promise<FlightConnection> {
    return this.queries.connection(args, selection);
  }
}
