import { Migration } from '@mikro-orm/migrations';

export class AddedRoles extends Migration {
  override up(): void {
    // An application lists its roles in its options. The index finds those that it has stopped listing.
    this.addSql(`
      alter table users drop constraint if exists users_role_check;
      create index users_added_roles on users (role) where role not in ('USER', 'ADMIN');
    `);

    // MikroORM takes a property's initial value for its column's default.
    this.addSql(`
      alter table sessions alter column generation set default 0;
      alter table mail_jobs alter column attempts set default 0;
    `);
  }
}
