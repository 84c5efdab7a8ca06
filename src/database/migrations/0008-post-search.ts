import { Migration } from '@mikro-orm/migrations';

export class PostSearch extends Migration {
  override up(): void {
    this.addSql('select 1');
  }
}
