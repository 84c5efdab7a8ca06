import { Entity, PrimaryKey } from '@mikro-orm/core';

/** An id that is one user's here and another's in an imported table. The imports use it with SQL. */
@Entity({ tableName: 'contested_user_ids' })
export class ContestedUserId {
  @PrimaryKey({ type: 'integer', autoincrement: false }) id!: number;
}
