import { Injectable } from '@nestjs/common';
import sql from 'sql-template-tag';
import { DataRequest, ExportsData } from '../auth/data-export/exports-data.js';
import { Database } from '../platform/database/database.js';
import { postIds } from './post.model.js';

@Injectable()
export class PostsExport {
  constructor(private readonly database: Database) {}

  @ExportsData('posts')
  posts({ account }: DataRequest): Promise<object[]> {
    return this.database.rows(sql`
      select ${postIds.prefix}::text || p.id as id, p.title, p.content, c.name as category,
        p.created_at as "createdAt", p.updated_at as "updatedAt"
      from posts p left join categories c on c.id = p.category_id
      where p.user_id = ${account.id} order by p.id`);
  }
}
