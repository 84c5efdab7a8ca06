import { Entity, type Opt, PrimaryKey, Property } from '@mikro-orm/core';

@Entity({ tableName: 'posts' })
export class Post {
  @PrimaryKey({ type: 'integer' }) id!: number;
  @Property({ type: 'integer' }) userId!: number;
  @Property({ type: 'integer', nullable: true }) categoryId: Opt<number> | null = null;
  @Property({ type: 'text' }) title!: string;
  @Property({ type: 'text' }) content!: string;
  @Property({ type: 'datetime', length: 3 }) createdAt: Opt<Date> = new Date();
  @Property({ type: 'datetime', length: 3, onUpdate: () => new Date() }) updatedAt: Opt<Date> = new Date();
}
