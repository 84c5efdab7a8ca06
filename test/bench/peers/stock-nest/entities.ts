import { BigIntType, DecimalType, Entity, ManyToOne, PrimaryKey, Property } from '@mikro-orm/core';
import { Field, ID, ObjectType } from '@nestjs/graphql';

@Entity({ tableName: 'users' })
@ObjectType()
export class User {
  @PrimaryKey() @Field(() => ID) id: number;
  @Property() @Field() email: string;
  @Property() passwordHash: string;
  @Property() @Field() firstName: string;
  @Property() @Field() lastName: string;
  @Property() role: string;
  @Property() createdAt: Date;
  @Property() updatedAt: Date;
}

@Entity({ tableName: 'sessions' })
export class Session {
  @PrimaryKey({ type: 'uuid' }) id: string;
  @Property() kind: string;
  @ManyToOne(() => User) account: User;
  @Property() expiresAt: Date;
}

@Entity({ tableName: 'posts' })
@ObjectType()
export class Post {
  @PrimaryKey() @Field(() => ID) id: number;
  @ManyToOne(() => User) user: User;
  @Property() @Field() title: string;
  @Property() @Field() content: string;
  @Property() createdAt: Date = new Date();
  @Property() updatedAt: Date = new Date();
}

// Nine of the table's 29 columns, which spares this server the rest.
@Entity({ tableName: 'flights' })
@ObjectType()
export class Flight {
  @PrimaryKey({ type: new BigIntType('number') }) @Field(() => ID) id: number;
  @Property() @Field() airline: string;
  @Property() @Field() recordedAt: Date;
  @Property() @Field() departsAt: Date;
  @Property({ type: 'date' }) departsOn: string;
  @Property() airportDeparture: string;
  @Property() airportArrival: string;
  @Property() @Field() currency: string;
  @Property({ type: new DecimalType('number'), scale: 3 }) @Field() totalPrice: number;
}
