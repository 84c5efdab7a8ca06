import { Args, Query } from '@nestjs/graphql';
import { Public } from '../../auth/access/access-rules.js';
import { BuiltInResolver, Input } from '../../platform/graphql/built-in.js';
import { Cost } from '../../platform/graphql/limits/cost-hints.js';
import { FareSearch } from '../fare-search.js';
import { FareCalendarArgs, FareDay, FareHistory, FareInsight, FareInterval } from './history.models.js';
import { HistoryQueries } from './history.queries.js';

// Each reads all of a route's matching observations, however small its answer.
const AGGREGATE_COST = 15_000;

@BuiltInResolver()
export class HistoryResolver {
  constructor(private readonly queries: HistoryQueries) {}

  @Public()
  @Cost(AGGREGATE_COST)
  @Query(() => FareHistory, { description: 'The lowest, median and highest fare over time.' })
  fareHistory(
    @Input('search') search: FareSearch,
    @Args('interval', { type: () => FareInterval, nullable: true, defaultValue: FareInterval.DAY })
    interval: FareInterval | null,
  ): Promise<FareHistory> {
    return this.queries.history(search, interval ?? FareInterval.DAY);
  }

  @Public()
  @Cost(AGGREGATE_COST)
  @Query(() => FareInsight, {
    nullable: true,
    description: 'Is now a good time to buy? Null when nothing matches.',
  })
  fareInsight(@Input('search') search: FareSearch): Promise<FareInsight | null> {
    return this.queries.insight(search);
  }

  @Public()
  @Cost(AGGREGATE_COST)
  @Query(() => [FareDay], { description: 'The latest lowest fare of each departure date that has one.' })
  fareCalendar(@Input() args: FareCalendarArgs): Promise<FareDay[]> {
    return this.queries.calendar(args);
  }
}
