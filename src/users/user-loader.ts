import { Injectable } from '@nestjs/common';
import type { UserModel } from './user.model.js';
import { UsersQueries } from './users.queries.js';

/** Users by id, for an application's fields of the type `User`. One statement serves all the rows of a list. */
@Injectable()
export class UserLoader {
  constructor(private readonly queries: UsersQueries) {}

  load(context: object, id: number): Promise<UserModel | null> {
    return this.queries.byId.load(context, id);
  }
}
