import { Entity, type Opt, PrimaryKey, Property } from '@mikro-orm/core';
import { TimestampProperty } from '../platform/database/timestamp-property.js';

@Entity({ tableName: 'posts' })
export class Post {
  @PrimaryKey({ type: 'integer' }) id!: number;
  @Property({ type: 'integer' }) userId!: number;
  @Property({ type: 'integer', nullable: true }) categoryId: Opt<number> | null = null;
  @Property({ type: 'text' }) title!: string;
  @Property({ type: 'text' }) content!: string;
  @TimestampProperty() createdAt: Opt<Date> = new Date();
  @TimestampProperty({ onUpdate: () => new Date() }) updatedAt: Opt<Date> = new Date();
}
