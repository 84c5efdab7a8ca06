import { Entity, Index, type Opt, PrimaryKey, Property } from '@mikro-orm/core';
import { ForeignKey } from '../platform/database/foreign-key.js';
import { SchemaOnlyColumn } from '../platform/database/schema-only-column.js';
import { SqlIndex } from '../platform/database/sql-index.js';
import { TimestampProperty } from '../platform/database/timestamp-property.js';
import { User } from '../users/user.entity.js';
import { Category } from './categories/category.entity.js';

@Entity({ tableName: 'posts' })
@Index({ name: 'posts_by_user', properties: ['userId', 'id'] })
@Index({ name: 'posts_newest', properties: ['createdAt', 'id'] })
@SqlIndex('posts_by_category', '(category_id) where category_id is not null')
@SqlIndex('posts_search', 'using gin (search_vector)')
@SchemaOnlyColumn('searchVector', {
  type: 'tsvector',
  generated: `(search_vector(search_lexemes(search_words(title || ' ' || content), false))) stored`,
  nullable: true,
})
export class Post {
  @PrimaryKey({ type: 'integer' }) id!: number;
  @ForeignKey(() => User, { fieldName: 'user_id', deleteRule: 'cascade' }) userId!: number;
  @ForeignKey(() => Category, { fieldName: 'category_id', nullable: true, deleteRule: 'set null' })
  categoryId: Opt<number> | null = null;
  @Property({ type: 'text' }) title!: string;
  @Property({ type: 'text' }) content!: string;
  @TimestampProperty() createdAt: Opt<Date> = new Date();
  @TimestampProperty({ onUpdate: () => new Date() }) updatedAt: Opt<Date> = new Date();
}
