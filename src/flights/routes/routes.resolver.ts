import { Query } from '@nestjs/graphql';
import { Public } from '../../auth/access/access-rules.js';
import { BuiltInResolver, Input } from '../../platform/graphql/built-in.js';
import { FareRoute, FareRoutesArgs } from './route.model.js';
import { RoutesQueries } from './routes.queries.js';

@BuiltInResolver()
export class RoutesResolver {
  constructor(private readonly queries: RoutesQueries) {}

  @Public()
  @Query(() => [FareRoute], { description: 'The routes that have observations, by airport code.' })
  fareRoutes(@Input() args: FareRoutesArgs): Promise<FareRoute[]> {
    return this.queries.list(args);
  }
}
