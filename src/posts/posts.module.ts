import { type DynamicModule, Module } from '@nestjs/common';
import type { Entities } from '../platform/database/orm-options.js';
import { NodesModule } from '../platform/graphql/nodes/nodes.module.js';
import { featureMessages } from '../platform/i18n/messages.module.js';
import { UsersModule } from '../users/users.module.js';
import { Category } from './categories/category.entity.js';
import { Post } from './post.entity.js';

@Module({})
export class PostsModule {
  static readonly entities: Entities = [Category, Post];

  /** Nest puts every GraphQL type that has been loaded into the schema, so these are loaded only when chosen. */
  static async register(): Promise<DynamicModule> {
    const { PROVIDERS } = await import('./posts.providers.js');
    const messages = featureMessages(new URL('locales', import.meta.url));
    return { module: PostsModule, imports: [NodesModule, UsersModule, messages], providers: PROVIDERS };
  }
}
