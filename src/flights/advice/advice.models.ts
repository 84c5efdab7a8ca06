import { Field, Float, Int, ObjectType, registerEnumType } from '@nestjs/graphql';
import { DateTimeScalar } from '../../platform/graphql/scalars.js';
import { ROUND_TRIP } from '../history/history.models.js';

export enum FareAction {
  BUY = 'BUY',
  WAIT = 'WAIT',
  UNKNOWN = 'UNKNOWN',
}
registerEnumType(FareAction, {
  name: 'FareAction',
  valuesMap: {
    WAIT: { description: 'Comparable fares were clearly cheaper a week later. Ask again tomorrow.' },
    UNKNOWN: { description: 'Too few comparisons. That is no reason to wait.' },
  },
});

const nullable = true;
const LATER = 'a week later, or on its last day if that is sooner';

@ObjectType({
  description:
    'What became of comparable fares on this route: about as long before departure, and about as dear.',
})
export class FareAdvice {
  @Field(() => FareAction, { description: 'With UNKNOWN, the chances and the range are null.' })
  action!: FareAction;

  @Field(() => Float, { description: 'The lowest fare still on offer.' }) current!: number;
  @Field() currency!: string;
  @Field({ description: ROUND_TRIP }) roundTrip!: boolean;
  @Field(() => DateTimeScalar, { description: 'When `current` was last seen.' }) asOf!: string;
  @Field(() => Int, { description: 'Counted from the UTC day of `asOf`.' }) daysToDeparture!: number;
  @Field(() => Int, { description: 'How many earlier cases it rests on.' }) comparisons!: number;

  @Field(() => Float, { nullable, description: `The share of the cases that were dearer ${LATER}.` })
  chanceOfRise!: number | null;

  @Field(() => Float, { nullable, description: `The share of the cases that were cheaper ${LATER}.` })
  chanceOfFall!: number | null;

  @Field(() => Float, {
    nullable,
    description: 'From here to `expectedHigh`, eight in ten such fares then stood.',
  })
  expectedLow!: number | null;

  @Field(() => Float, { nullable }) expectedHigh!: number | null;
}
