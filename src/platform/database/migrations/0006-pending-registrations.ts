import { Migration } from '@mikro-orm/migrations';

const PHONE_KEY = `regexp_replace(regexp_replace(phone, '[^0-9]', '', 'g'), '^00', '')`;

export class PendingRegistrations extends Migration {
  override up(): void {
    this.addSql(`
      alter table account_tokens add registration jsonb, add is_resent boolean not null default false;

      create index users_email_beyond_ascii on users (email) where email ~ '[^ -~]';
    `);

    // One user may have +46… and another 0046…. The later of the two is marked, which gives that user a
    // place of their own in the index for as long as they keep the number.
    this.addSql(`
      alter table users add shared_phone_key text;
      update users set shared_phone_key = ${PHONE_KEY} where id in (
        select max(id) from users where phone is not null group by ${PHONE_KEY} having count(*) > 1
      );
      drop index users_phone_unique;
      create unique index users_phone_unique
        on users (${PHONE_KEY}, (${PHONE_KEY} is not distinct from shared_phone_key));
    `);
  }
}
