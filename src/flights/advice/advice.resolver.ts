import { Query } from '@nestjs/graphql';
import { Public } from '../../auth/access/access-rules.js';
import { BuiltInResolver, Input } from '../../platform/graphql/built-in.js';
import { Cost } from '../../platform/graphql/limits/cost-hints.js';
import { FareSearch } from '../fare-search.js';
import { AGGREGATE_COST } from '../history/history.resolver.js';
import { FareAdvice } from './advice.models.js';
import { AdviceQueries } from './advice.queries.js';

@BuiltInResolver()
export class AdviceResolver {
  constructor(private readonly queries: AdviceQueries) {}

  @Public()
  // The fare's own history, and then the route's.
  @Cost(2 * AGGREGATE_COST)
  @Query(() => FareAdvice, {
    nullable: true,
    description:
      'Buy or wait? Needs `departsOn` or `departsAt`, and is null when no matching fare is still on offer. ' +
      'With `endDate` it is the advice of that day, and uses nothing that was recorded later.',
  })
  fareAdvice(@Input('search') search: FareSearch): Promise<FareAdvice | null> {
    return this.queries.advice(search);
  }
}
