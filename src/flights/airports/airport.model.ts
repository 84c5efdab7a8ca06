import { Field, ObjectType } from '@nestjs/graphql';
import { AirportCodeScalar } from './airport-code.scalar.js';

@ObjectType('Airport')
export class AirportModel {
  @Field(() => AirportCodeScalar) code!: string;
  @Field() name!: string;
  @Field({ nullable: true }) city?: string;
  @Field({ nullable: true, description: 'ISO 3166-1 alpha-2.' }) country?: string;
  @Field({ description: 'An IANA name, such as America/New_York.' }) timeZone!: string;
}
