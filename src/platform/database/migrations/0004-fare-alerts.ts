import { Migration } from '@mikro-orm/migrations';

export class FareAlerts extends Migration {
  override up(): void {
    this.addSql(`
      create table fare_alerts (
        id serial primary key,
        user_id integer not null references users on delete cascade,
        airport_departure text collate "C" not null,
        airport_arrival text collate "C" not null,
        departs_on date not null,
        below numeric(15, 3) not null,
        currency text collate "C" not null,
        locale text not null,
        created_at timestamptz(3) not null,
        triggered_at timestamptz(3)
      );
      create index fare_alerts_by_user on fare_alerts (user_id);
      create index fare_alerts_waiting on fare_alerts (airport_departure, airport_arrival, departs_on)
        where triggered_at is null;
    `);
  }
}
