import { BigIntType, Entity, Index, PrimaryKey, Property } from '@mikro-orm/core';

const money = { type: 'decimal', precision: 15, scale: 3 } as const;

/** The fares of one trip on one UTC day, or a part of them. Written only by the triggers of migration 0012. */
@Entity({ tableName: 'fare_summaries', readonly: true })
@Index({
  name: 'fare_summaries_by_departure',
  properties: ['airportDeparture', 'airportArrival', 'departsOn', 'recordedOn'],
})
export class FareSummary {
  @PrimaryKey({ type: new BigIntType('number'), generated: 'by default as identity' }) id!: number;
  @Property({ type: 'text' }) airportDeparture!: string;
  @Property({ type: 'text' }) airportArrival!: string;
  @Property({ type: 'date' }) departsOn!: string;
  @Property({ type: 'date', nullable: true }) returnsOn!: string | null;
  @Property({ type: 'text' }) currency!: string;
  @Property({ type: 'date' }) recordedOn!: string;
  @Property({ type: new BigIntType('number') }) fareCount!: number;
  @Property({ ...money }) low!: string;
  @Property({ ...money }) high!: string;

  /** These three run in parallel: the fares that could be the lowest still on offer at the day's end. */
  @Property({ type: 'array' }) offerAirlines!: string[];
  @Property({ type: 'array', columnType: 'numeric[]' }) offerPrices!: string[];
  @Property({ type: 'array', columnType: 'timestamptz[]' }) offerTimes!: string[];
}
