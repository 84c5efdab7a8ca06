import { Args, Query, Resolver } from '@nestjs/graphql';
import { Public } from '../../auth/access/access-rules.js';
import { FareRoute, FareRoutesArgs } from './route.model.js';
import { RoutesQueries } from './routes.queries.js';

@Resolver()
export class RoutesResolver {
  constructor(private readonly queries: RoutesQueries) {}

  @Public()
  @Query(() => [FareRoute], { description: 'The routes that have observations, by airport code.' })
  fareRoutes(@Args() args: FareRoutesArgs): Promise<FareRoute[]> {
    return this.queries.list(args);
  }
}
