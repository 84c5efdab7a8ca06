import { Migration } from '@mikro-orm/migrations';

export class RoomForIds extends Migration {
  override up(): void {
    this.addSql('select 1');
  }
}
