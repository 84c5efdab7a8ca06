import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import sql from 'sql-template-tag';
import { Database } from '../platform/database/database.js';
import { type RailsRow, RowRejected } from '../platform/files/rails/rails-row.js';
import type { RailsTable, Verdict } from '../platform/files/rails/table-import.js';
import { Catalogue, DEFAULT_LOCALE } from '../platform/i18n/catalogue.js';
import { Post } from './post.entity.js';
import { problemsOfPost } from './post-rules.js';

type Identity = Pick<Post, 'id' | 'userId' | 'title'>;

/** A Rails posts table. Its authors must have been imported first. */
@Injectable()
export class RailsPostsTable implements RailsTable<Post> {
  readonly name = 'posts';
  readonly requiredColumns = ['id', 'user_id', 'title'];
  readonly knownColumns = ['content', 'body', 'created_at', 'updated_at'];

  constructor(
    private readonly database: Database,
    private readonly catalogue: Catalogue,
  ) {}

  read(row: RailsRow): Post {
    const title = row.freeText('title') ?? '';
    const content = row.freeText('content') ?? row.freeText('body') ?? '';
    // Rails may have allowed a post without content, and that is no reason to lose it.
    const [problem] = problemsOfPost({ title, content: content.trim() ? content : undefined }).found;
    if (problem)
      throw new RowRejected(this.catalogue.describe(DEFAULT_LOCALE, problem).message.replace(/\.$/, ''));
    return Object.assign(new Post(), row.timestamps(), {
      id: row.id('id'),
      userId: row.id('user_id'),
      title,
      content,
    });
  }

  async store(em: EntityManager, posts: Post[]): Promise<Verdict[]> {
    const [ids, userIds] = [posts.map(({ id }) => id), posts.map(({ userId }) => userId)];
    const existing = await this.database.rows<Identity>(
      sql`select id, user_id as "userId", title from posts where id = any(${ids})`,
      em,
    );
    const authors = await this.database.rows<{ id: number; isContested: boolean }>(
      sql`select id, id in (select id from contested_user_ids) as "isContested" from users where id = any(${userIds}) for key share`,
      em,
    );
    const taken = new Map(existing.map((post) => [post.id, post]));
    const isContested = new Map(authors.map((author) => [author.id, author.isContested]));

    const verdicts = posts.map((post): Verdict => {
      const other = taken.get(post.id);
      if (other?.userId === post.userId && other.title === post.title) return 'duplicate';
      if (other) return { rejected: `id ${post.id} belongs to another post` };
      if (!isContested.has(post.userId))
        return { rejected: `there is no user ${post.userId}; import the users first` };
      if (isContested.get(post.userId))
        return { rejected: `the users import found id ${post.userId} to be someone else's` };
      taken.set(post.id, post);
      em.persist(post);
      return 'imported';
    });
    await em.flush();
    em.clear();
    return verdicts;
  }
}
