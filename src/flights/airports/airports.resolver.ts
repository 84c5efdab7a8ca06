import { Args, Int, Query } from '@nestjs/graphql';
import { Public } from '../../auth/access/access-rules.js';
import { FieldProblems } from '../../platform/errors/field-problems.js';
import { BuiltInResolver } from '../../platform/graphql/built-in.js';
import { Cost } from '../../platform/graphql/limits/cost-hints.js';
import { checkedLimit } from '../../platform/graphql/paging/list-args.js';
import { AirportModel } from './airport.model.js';
import { searchAirports } from './airport-search.js';

const DEFAULT_LIMIT = 10;
const MAX_SEARCH_LENGTH = 100;

@BuiltInResolver()
export class AirportsResolver {
  @Public()
  @Cost(15_000)
  @Query(() => [AirportModel], { description: 'Airports by code, name or city, best match first.' })
  airports(
    @Args('search') search: string,
    @Args('limit', { type: () => Int, nullable: true, defaultValue: DEFAULT_LIMIT }) limit: number | null,
  ): AirportModel[] {
    new FieldProblems().limitText('search', search, MAX_SEARCH_LENGTH).throwIfAny();
    return searchAirports(search, checkedLimit(limit ?? DEFAULT_LIMIT));
  }
}
