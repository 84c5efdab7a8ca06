import { Migration } from '@mikro-orm/migrations';

export class MailExpiry extends Migration {
  override up(): void {
    this.addSql('select 1');
  }
}
