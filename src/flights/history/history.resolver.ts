import { Args, Query } from '@nestjs/graphql';
import { Public } from '../../auth/access/access-rules.js';
import { BuiltInResolver, Input } from '../../platform/graphql/built-in.js';
import { Cost } from '../../platform/graphql/limits/cost-hints.js';
import { Selected, Selection } from '../../platform/graphql/selection.js';
import { FareSearch } from '../fare-search.js';
import { FareCalendarArgs, FareDay, FareHistory, FareInsight, FareInterval } from './history.models.js';
import { HistoryQueries } from './history.queries.js';

// Each can read all of a route's matching observations, however small its answer.
export const AGGREGATE_COST = 15_000;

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
    @Selected() selection: Selection,
  ): Promise<FareHistory> {
    const needsMedian = selection.child('points').needs('median');
    return this.queries.history(search, interval ?? FareInterval.DAY, needsMedian);
  }

  @Public()
  @Cost(AGGREGATE_COST)
  @Query(() => FareInsight, {
    nullable: true,
    description:
      'Where the current fare stands among recent ones. Null when no matching fare is still on offer.',
  })
  fareInsight(@Input('search') search: FareSearch): Promise<FareInsight | null> {
    return this.queries.insight(search);
  }

  @Public()
  @Cost(AGGREGATE_COST)
  @Query(() => [FareDay], {
    description: 'The lowest fare still on offer, for each departure date that has one.',
  })
  fareCalendar(@Input() args: FareCalendarArgs): Promise<FareDay[]> {
    return this.queries.calendar(args);
  }
}
