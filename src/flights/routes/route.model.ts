import { ArgsType, Field, ObjectType } from '@nestjs/graphql';
import { ListArgs } from '../../platform/graphql/paging/list-args.js';
import { DateScalar } from '../../platform/graphql/scalars.js';
import { AirportModel } from '../airports/airport.model.js';
import { AirportCodeScalar } from '../airports/airport-code.scalar.js';

@ObjectType()
export class FareRoute {
  @Field() departure!: AirportModel;
  @Field() arrival!: AirportModel;
  @Field(() => DateScalar) firstDeparture!: string;
  @Field(() => DateScalar) lastDeparture!: string;
}

@ArgsType()
export class FareRoutesArgs extends ListArgs {
  @Field(() => AirportCodeScalar, { nullable: true }) airportDeparture?: string | null;
}
