import { Migration } from '@mikro-orm/migrations';

export class RoomForIds extends Migration {
  override up(): void {
    // Where imported ids come close to the last integer, a table's sequence moves to the widest run of free ones.
    this.addSql(`
      create function airside_make_room_for_ids(table_name text) returns void language plpgsql as $$
      declare
        crowded constant bigint := 2000000000;
        sequence_name constant text := pg_get_serial_sequence(table_name, 'id');
        last_given bigint;
        highest bigint;
        before_gap bigint;
      begin
        execute format('select last_value from %s', sequence_name) into last_given;
        execute format('select max(id) from %I', table_name) into highest;
        if greatest(last_given, highest) <= crowded then return; end if;
        execute format(
          'select id from (select id from %I union select $1) taken
           order by lead(id, 1, 2147483648) over (order by id) - id desc limit 1', table_name)
          into before_gap using case when last_given <= crowded then last_given else 1 end;
        perform setval(sequence_name, before_gap);
      end $$;

      select airside_make_room_for_ids('users'), airside_make_room_for_ids('posts');
    `);
  }
}
