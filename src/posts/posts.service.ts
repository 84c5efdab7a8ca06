import { type EntityManager, LockMode } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { withConstraints } from '../platform/database/constraints.js';
import { Database } from '../platform/database/database.js';
import { forbidden, notFound } from '../platform/errors/app-error.js';
import { EventBus } from '../platform/events/event-bus.js';
import { isSelfOrAdmin, type User } from '../users/user.entity.js';
import { categoryIds } from './categories/category.model.js';
import { Post } from './post.entity.js';
import type { PostCreateInput, PostUpdateInput } from './post.inputs.js';
import { postIds } from './post.model.js';
import { PostPublished } from './post-published.js';
import { problemsOfPost } from './post-rules.js';

const REFERENCES = {
  posts_user_id_foreign: { field: 'userId', reason: 'DOES_NOT_EXIST' },
  posts_category_id_foreign: { field: 'categoryId', reason: 'DOES_NOT_EXIST' },
};

@Injectable()
export class PostsService {
  constructor(
    private readonly database: Database,
    private readonly events: EventBus,
  ) {}

  async create(actor: User, input: PostCreateInput): Promise<Post> {
    const userId = input.userId ?? actor.id;
    if (!isSelfOrAdmin(actor, userId)) throw forbidden();
    const title = input.title.trim();
    problemsOfPost({ title, content: input.content }).throwIfAny();
    const categoryId = categoryIds.parseOptional(input.categoryId, 'categoryId') ?? null;
    const post = Object.assign(new Post(), { userId, categoryId, title, content: input.content });
    // One statement is its own transaction, which saves the round trips of BEGIN and COMMIT.
    post.id = await withConstraints(this.database.orm.em.fork().insert(Post, { ...post }), REFERENCES);
    const { id, content, createdAt } = post;
    this.events.publishNow(new PostPublished({ id, userId, categoryId, title, content, createdAt }));
    return post;
  }

  async update(actor: User, input: PostUpdateInput): Promise<Post> {
    const id = postIds.parse(input.id);
    const title = input.title && input.title.trim();
    problemsOfPost({ title, content: input.content }).throwIfAny();
    const categoryId = categoryIds.parseOptional(input.categoryId, 'categoryId');
    const change = this.database.transaction(async (em) => {
      const post = await this.lockOwned(em, actor, id);
      post.title = title ?? post.title;
      post.content = input.content ?? post.content;
      if (categoryId !== undefined) post.categoryId = categoryId;
      return post;
    });
    return withConstraints(change, REFERENCES);
  }

  async delete(actor: User, id: number): Promise<void> {
    await this.database.transaction(async (em) => void em.remove(await this.lockOwned(em, actor, id)));
  }

  private async lockOwned(em: EntityManager, actor: User, id: number): Promise<Post> {
    const post = await em.findOne(Post, { id }, { lockMode: LockMode.PESSIMISTIC_WRITE });
    if (!post) throw notFound(postIds.format(id));
    if (!isSelfOrAdmin(actor, post.userId)) throw forbidden();
    return post;
  }
}
