import type { Type } from '@nestjs/common';
import { ArgsType, Field, Int, ObjectType } from '@nestjs/graphql';
import { Computed } from '../plain-rows.js';

export const DEFAULT_PAGE_SIZE = 20;

@ArgsType()
export class ForwardPageArgs {
  @Field(() => Int, { nullable: true, description: '20 unless given; at most 1,000.' }) first?: number | null;
  @Field(() => String, { nullable: true }) after?: string | null;
}

@ArgsType()
export class PageArgs extends ForwardPageArgs {
  @Field(() => Int, { nullable: true }) last?: number | null;
  @Field(() => String, { nullable: true }) before?: string | null;
}

@ObjectType()
export class PageInfo {
  @Field() hasNextPage!: boolean;
  @Field() hasPreviousPage!: boolean;
  @Field(() => String, { nullable: true }) startCursor?: string;
  @Field(() => String, { nullable: true }) endCursor?: string;
}

export interface Connection<Row> {
  edges: { cursor: string; node: Row }[];
  nodes: Row[];
  pageInfo: PageInfo;
}

export interface CountedConnection<Row> extends Connection<Row> {
  /** In a list, because `ClassSerializerInterceptor` calls a property that is a function. */
  counter: [count: () => Promise<number>];
}

/** The base of `<name>Connection`, with its `<name>Edge`. */
export function ConnectionOf<Row>(name: string, node: Type<Row>): Type<Connection<Row>> {
  @ObjectType(`${name}Edge`)
  class Edge {
    @Field() cursor!: string;
    @Field(() => node) node!: Row;
  }

  @ObjectType({ isAbstract: true })
  class Base {
    @Field(() => [Edge]) edges!: Edge[];
    @Field(() => [node]) nodes!: Row[];
    @Field() pageInfo!: PageInfo;
  }
  return Base;
}

/** The same with `totalCount`, for what `Page.countedConnection` gives. */
export function CountedConnectionOf<Row>(name: string, node: Type<Row>): Type<CountedConnection<Row>> {
  @ObjectType({ isAbstract: true })
  class Counted extends ConnectionOf(name, node) {
    @Field(() => Int, { description: 'How many match, on all pages.' })
    @Computed(({ counter: [count] }: CountedConnection<Row>) => count())
    totalCount?: number;

    counter!: CountedConnection<Row>['counter'];
  }
  return Counted;
}
