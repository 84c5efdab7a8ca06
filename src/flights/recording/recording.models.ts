import { Field, InputType, Int, ObjectType, OmitType } from '@nestjs/graphql';
import { FlightModel } from '../flight.model.js';

@InputType({
  description:
    'The fields of Flight. Those that follow from others (fees, isNonstop, durations) may be left out.',
})
export class FlightInput extends OmitType(FlightModel, ['id', 'price', 'currency'], InputType) {
  @Field(() => String, { nullable: true, defaultValue: 'USD' }) currency!: string | null;
}

@InputType()
export class FlightsRecordInput {
  @Field(() => [FlightInput], { description: 'At most 1,000.' }) flights!: FlightInput[];
}

@ObjectType()
export class FlightsRecordPayload {
  @Field(() => Int) imported!: number;
  @Field(() => Int) duplicates!: number;
}
