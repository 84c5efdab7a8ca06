import { Injectable, type OnModuleInit, type Provider } from '@nestjs/common';
import { DemoData } from '../platform/database/demo-data.js';
import { NodeRegistry } from '../platform/graphql/nodes/node-registry.js';
import { WebClient } from '../platform/http/web-client/web-client.js';
import { CategoriesQueries } from './categories/categories.queries.js';
import { CategoriesResolver } from './categories/categories.resolver.js';
import { CategoriesService } from './categories/categories.service.js';
import { categoryIds } from './categories/category.model.js';
import { seedBlog } from './demo-blog.js';
import { postIds } from './post.model.js';
import { PostRelationsResolver } from './post-relations.resolver.js';
import { PostsQueries } from './posts.queries.js';
import { PostsResolver } from './posts.resolver.js';
import { PostsService } from './posts.service.js';
import { PostsExport } from './posts-export.js';
import { RailsPostsTable } from './rails-posts.table.js';
import { UserPostsResolver } from './user-posts.resolver.js';

/** Tells the rest of the application what this feature has. */
@Injectable()
class PostsSetup implements OnModuleInit {
  constructor(
    private readonly nodes: NodeRegistry,
    private readonly demoData: DemoData,
    private readonly webClient: WebClient,
    private readonly posts: PostsQueries,
    private readonly categories: CategoriesQueries,
  ) {}

  onModuleInit(): void {
    this.nodes.register({
      name: 'Post',
      ids: postIds,
      load: (context, id, selection) => this.posts.byId(context, id, selection),
    });
    this.nodes.register({
      name: 'Category',
      ids: categoryIds,
      load: (context, id) => this.categories.byId.load(context, id),
    });
    this.webClient.servePages('/posts', '/posts/:id', '/write');
    this.demoData.register('blog', seedBlog);
  }
}

export const PROVIDERS: Provider[] = [
  PostsSetup,
  PostsExport,
  PostsQueries,
  PostsService,
  RailsPostsTable,
  PostsResolver,
  PostRelationsResolver,
  UserPostsResolver,
  CategoriesQueries,
  CategoriesService,
  CategoriesResolver,
];
