import { Migration } from '@mikro-orm/migrations';

export class RoundTrips extends Migration {
  override up(): void {
    this.addSql(`
      alter table flights add column returns_on date;
      alter table fare_alerts
        add column round_trip boolean not null default false,
        add column returns_on date;
    `);
  }
}
