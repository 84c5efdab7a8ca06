import { Migration } from '@mikro-orm/migrations';

export class PendingRegistrations extends Migration {
  override up(): void {
    this.addSql('select 1');
  }
}
