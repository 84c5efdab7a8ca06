import { Injectable } from '@nestjs/common';
import sql from 'sql-template-tag';
import { Database } from '../../platform/database/database.js';
import { Loader } from '../../platform/graphql/loader.js';
import type { CategoryModel } from './category.model.js';

@Injectable()
export class CategoriesQueries {
  readonly byId = Loader.byId((ids) =>
    this.database.rows<CategoryModel>(sql`select id, name from categories where id = any(${ids})`),
  );

  constructor(private readonly database: Database) {}

  all(): Promise<CategoryModel[]> {
    return this.database.rows(sql`select id, name from categories order by lower(name)`);
  }
}
