import { Entity, PrimaryKey, Property } from '@mikro-orm/core';
import { SqlIndex } from '../../platform/database/sql-index.js';

@Entity({ tableName: 'categories' })
@SqlIndex('categories_name_unique', '(lower(name))', { unique: true })
export class Category {
  @PrimaryKey({ type: 'integer' }) id!: number;
  @Property({ type: 'text' }) name!: string;
}
