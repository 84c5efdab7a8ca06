import { Injectable } from '@nestjs/common';
import sql, { type Sql } from 'sql-template-tag';
import { type Condition, where } from '../platform/database/conditions.js';
import { Database } from '../platform/database/database.js';
import { Columns } from '../platform/graphql/columns.js';
import type { GraphqlContext } from '../platform/graphql/context.js';
import { Loader } from '../platform/graphql/loader.js';
import type { CountedConnection } from '../platform/graphql/paging/connection.js';
import type { Keyset } from '../platform/graphql/paging/keyset.js';
import { limitAndOffset } from '../platform/graphql/paging/list-args.js';
import { Page } from '../platform/graphql/paging/page.js';
import type { Selection } from '../platform/graphql/selection.js';
import type { UserModel } from '../users/user.model.js';
import { UsersQueries } from '../users/users.queries.js';
import { categoryIds } from './categories/category.model.js';
import type { PostsArgs, PostsConnectionArgs } from './post.inputs.js';
import type { PostModel } from './post.model.js';
import { searchCondition } from './post-search.js';

const COLUMNS = {
  id: 'p.id',
  userId: 'p.user_id',
  categoryId: 'p.category_id',
  title: 'p.title',
  content: 'p.content',
  createdAt: 'p.created_at',
  updatedAt: 'p.updated_at',
};
const listColumns = new Columns(COLUMNS, { always: ['id'], derived: { category: ['categoryId'] } });
const pageColumns = new Columns(COLUMNS, { always: ['id', 'createdAt', 'categoryId'] });

const NEWEST_FIRST: Keyset<PostModel> = {
  name: 'posts',
  by: [
    { field: 'createdAt', column: 'p.created_at', type: 'timestamptz(3)' },
    { field: 'id', column: 'p.id', type: 'integer' },
  ],
  descending: true,
};

/** `<user id>:<limit>`, since aliases can ask for one user's posts with different limits. */
type AuthorKey = `${number}:${number}`;

type Read = <Row>(query: Sql) => Promise<Row[]>;

interface Loaders {
  byId: Loader<number, PostModel>;
  byAuthor: Loader<AuthorKey, PostModel[]>;
}

@Injectable()
export class PostsQueries {
  // One statement serves look-ups with different selections. Only `content` is large enough to tell them apart.
  private readonly withContent = this.loadersOf(listColumns.list());
  private readonly withoutContent = this.loadersOf(listColumns.listWithout('content'));

  constructor(
    private readonly database: Database,
    private readonly users: UsersQueries,
  ) {}

  byId(context: GraphqlContext, id: number, selection: Selection): Promise<PostModel | null> {
    return this.loadersFor(selection).byId.load(context, id);
  }

  byAuthor(
    context: GraphqlContext,
    userId: number,
    limit: number,
    selection: Selection,
  ): Promise<PostModel[] | null> {
    return this.loadersFor(selection).byAuthor.load(context, `${userId}:${limit}`);
  }

  list(args: PostsArgs, selection: Selection): Promise<PostModel[]> {
    const filter = where(args.userId != null && sql`p.user_id = ${args.userId}`);
    const clauses = sql`${filter} order by p.id ${limitAndOffset(args)}`;
    return this.select(listColumns, selection, clauses, (query) => this.database.rows(query));
  }

  async connection(args: PostsConnectionArgs, selection: Selection): Promise<CountedConnection<PostModel>> {
    const page = new Page(NEWEST_FIRST, args);
    const filters = filtersOf(args);
    // A search that only excludes words has to look at every post.
    const read: Read = (query) => (args.search ? this.database.scanRows(query) : this.database.rows(query));
    const clauses = sql`${where(...filters, ...page.conditions)} ${page.orderAndLimit}`;
    const rows = await this.select(pageColumns, selection.connectionNodes(), clauses, read);
    const count = async (): Promise<number> => {
      const [total] = await read<{ count: number }>(sql`select count(*) from posts p ${where(...filters)}`);
      return total!.count;
    };
    return page.countedConnection(rows, count);
  }

  /** Authors come with the same statement when the query asks for them. */
  private async select(
    columns: typeof listColumns,
    selection: Selection,
    clauses: Sql,
    read: Read,
  ): Promise<PostModel[]> {
    if (!selection.has('user')) return read(sql`select ${columns.list(selection)} from posts p ${clauses}`);
    const author = this.users.columns.joined<UserModel>('author', selection.child('user'));
    const posts = await read<PostModel>(
      sql`select ${columns.list(selection)}, ${author.list} from posts p join users u on u.id = p.user_id ${clauses}`,
    );
    for (const post of posts) post.author = author.extract(post);
    return posts;
  }

  private loadersFor(selection: Selection): Loaders {
    return selection.needs('content') ? this.withContent : this.withoutContent;
  }

  private loadersOf(columns: Sql): Loaders {
    return {
      byId: Loader.byId((ids) =>
        this.database.rows<PostModel>(sql`select ${columns} from posts p where p.id = any(${ids})`),
      ),
      byAuthor: new Loader((keys) => this.firstOfEachAuthor(keys, columns)),
    };
  }

  private async firstOfEachAuthor(keys: AuthorKey[], columns: Sql): Promise<Map<AuthorKey, PostModel[]>> {
    const rows = await this.database.rows<PostModel & { key: AuthorKey }>(sql`
      select key, ${columns} from unnest(${keys}::text[]) key, lateral (
        select * from posts where user_id = split_part(key, ':', 1)::int order by id limit split_part(key, ':', 2)::int
      ) p order by p.id`);
    const byKey = new Map(keys.map((key): [AuthorKey, PostModel[]] => [key, []]));
    for (const row of rows) byKey.get(row.key)!.push(row);
    return byKey;
  }
}

function filtersOf({ userId, categoryId, search }: PostsConnectionArgs): Condition[] {
  return [
    userId != null && sql`p.user_id = ${userId}`,
    categoryId != null && sql`p.category_id = ${categoryIds.parse(categoryId, 'categoryId')}`,
    searchCondition(search),
  ];
}
