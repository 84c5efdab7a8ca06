import { ArgsType, Field, Float, Int, ObjectType, registerEnumType } from '@nestjs/graphql';
import { PlainRows } from '../../platform/graphql/plain-rows.js';
import { DateScalar, DateTimeScalar } from '../../platform/graphql/scalars.js';
import { FareSearch } from '../fare-search.js';

export const ROUND_TRIP = 'Whether these are round trips. They are never combined with one-way fares.';

export enum FareInterval {
  HOUR = 'hour',
  DAY = 'day',
  WEEK = 'week',
}
registerEnumType(FareInterval, { name: 'FareInterval', description: 'In UTC. A week starts on Monday.' });

export enum FareLevel {
  LOW = 'LOW',
  TYPICAL = 'TYPICAL',
  HIGH = 'HIGH',
  UNKNOWN = 'UNKNOWN',
}
registerEnumType(FareLevel, {
  name: 'FareLevel',
  description: 'Where the current fare stands among the window’s. It is no forecast: see `fareAdvice`.',
  valuesMap: {
    LOW: { description: 'Under the first quartile.' },
    HIGH: { description: 'Over the third quartile.' },
    UNKNOWN: { description: 'Too little data: fewer than 7 observed days.' },
  },
});

@ObjectType({ description: 'The fares observed in one interval.' })
@PlainRows('FarePoint')
export class FarePoint {
  @Field(() => DateTimeScalar, { description: 'The start of the interval.' }) at!: string;
  @Field(() => Float) low!: number;
  @Field(() => Float) median!: number;
  @Field(() => Float) high!: number;
  @Field(() => Int) count!: number;
}

@ObjectType()
export class FareHistory {
  @Field(() => String, { nullable: true, description: 'Null when nothing matches.' }) currency!:
    string | null;
  @Field({ description: ROUND_TRIP }) roundTrip!: boolean;
  @Field(() => [FarePoint], { description: 'Oldest first, without empty intervals.' }) points!: FarePoint[];
}

@ObjectType({
  description:
    'Statistics of each UTC day’s lowest fare: from `startDate`, or over the 42 days up to the newest observation.',
})
export class FareInsight {
  @Field() currency!: string;
  @Field({ description: ROUND_TRIP }) roundTrip!: boolean;
  @Field(() => Float, { description: 'The lowest fare still on offer, on the newest day that has one.' })
  current!: number;
  @Field(() => DateTimeScalar, { description: 'When `current` was last seen.' }) asOf!: string;
  @Field(() => Float, { description: '`current` less the lowest fare of the first observed day.' })
  change!: number;
  @Field(() => FareLevel) level!: FareLevel;
  @Field(() => Int, { description: 'How many days have observations.' }) days!: number;
  @Field(() => Float) minimum!: number;
  @Field(() => Float) firstQuartile!: number;
  @Field(() => Float) median!: number;
  @Field(() => Float) thirdQuartile!: number;
  @Field(() => Float) maximum!: number;
}

@ObjectType({
  description: 'A departure date’s lowest fare still on offer, on the newest UTC day that has one.',
})
@PlainRows('FareDay')
export class FareDay {
  @Field(() => DateScalar) departsOn!: string;
  @Field(() => Float) low!: number;
  @Field() currency!: string;
  @Field({ description: ROUND_TRIP }) roundTrip!: boolean;
  @Field(() => DateTimeScalar, { description: 'When `low` was last seen.' }) asOf!: string;
}

@ArgsType()
export class FareCalendarArgs {
  @Field() search!: FareSearch;
  @Field(() => DateScalar) from!: string;
  @Field(() => DateScalar, { description: 'Included.' }) to!: string;
}
