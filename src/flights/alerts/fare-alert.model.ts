import { Field, Float, InputType, ObjectType } from '@nestjs/graphql';
import { IdField, IdFormat } from '../../platform/graphql/nodes/id-format.js';
import { Node } from '../../platform/graphql/nodes/node.model.js';
import { DateScalar, DateTimeScalar, type Timestamp } from '../../platform/graphql/scalars.js';
import { PartOf } from '../../platform/graphql/schema/feature-types.js';
import { AirportCodeScalar } from '../airports/airport-code.scalar.js';

export const alertIds = new IdFormat('alert_');

@InputType({ isAbstract: true })
@ObjectType({ isAbstract: true })
class Watch {
  @Field(() => AirportCodeScalar) airportDeparture!: string;
  @Field(() => AirportCodeScalar) airportArrival!: string;
  @Field(() => DateScalar, { description: 'A date at the departure airport.' }) departsOn!: string;
  @Field(() => Float, { description: 'A fare under this amount triggers the alert.' }) below!: number;

  @Field(() => DateScalar, {
    nullable: true,
    description: 'Null for one way, or for a round trip with any return date.',
  })
  returnsOn!: string | null;
}

@ObjectType('FareAlert', { implements: () => Node })
@PartOf('flights')
export class FareAlertModel extends Watch implements Node {
  @IdField(alertIds) id!: number;
  @Field() currency!: string;
  @Field() roundTrip!: boolean;

  @Field(() => DateTimeScalar, { nullable: true, description: 'When its one mail was queued.' })
  triggeredAt!: Timestamp | null;

  userId!: number;
}

@InputType()
export class FareAlertCreateInput extends Watch {
  @Field(() => String, { nullable: true, defaultValue: 'USD' }) currency!: string | null;

  @Field(() => Boolean, {
    nullable: true,
    description: 'Without it or `returnsOn`, only one-way fares count.',
  })
  roundTrip?: boolean | null;
}

@ObjectType()
export class FareAlertPayload {
  @Field() fareAlert!: FareAlertModel;
}
