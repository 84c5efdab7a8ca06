export interface PostData {
  readonly id: number;
  readonly userId: number;
  readonly categoryId: number | null;
  readonly title: string;
  readonly content: string;
  readonly createdAt: Date;
}

/** A post has been created through the API. There are no drafts, so everyone can read it. */
export class PostPublished {
  constructor(readonly post: PostData) {}
}
