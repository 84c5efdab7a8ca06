import { Entity, Enum, ManyToOne, Property } from '@mikro-orm/core';
import { Migration } from '@mikro-orm/migrations';
import { User, UserField } from 'airside';
import { decorate } from '../support/decorate.js';

const nullable = true;

export class Employee extends User {
  newsletter = false;
}
decorate(Employee, [Entity({ tableName: 'users' })], {
  company: [
    Property({ type: 'string', length: 20, nullable }),
    UserField({ public: true, register: true, update: 'owner', description: 'Who pays.' }),
  ],
  handle: [
    Property({ type: 'text', nullable, unique: true }),
    UserField({
      register: true,
      update: 'owner',
      validate: (handle) => (/^\w+$/.test(handle) ? undefined : 'use letters and digits'),
    }),
  ],
  newsletter: [Property({ type: 'boolean' }), UserField({ public: true, register: true, update: 'owner' })],
  seats: [Property({ type: 'smallint', default: 1, check: 'seats > 0' }), UserField({ update: 'admin' })],
  hiredAt: [Property({ type: 'datetime', nullable }), UserField({ update: 'admin' })],
  plan: [Enum({ items: ['free', 'paid'], nullable }), UserField({ update: 'admin' })],
  mentorId: [
    ManyToOne(() => User, { mapToPk: true, fieldName: 'mentor_id', nullable }),
    UserField({ update: 'admin' }),
  ],
  preferences: [Property({ type: 'json', nullable })],
  otpSecret: [Property({ type: 'text', nullable, hidden: true })],
});

/** A migration for `migrations`. */
export const altering = (columns) =>
  class AlterUsers extends Migration {
    up() {
      this.addSql(`alter table users ${columns}`);
    }
  };

/** The options of an application whose users have more columns, and another role. */
export const WITH_EMPLOYEES = {
  user: { entity: Employee, roles: ['EDITOR'] },
  migrations: [
    altering(`add company varchar(20), add handle text constraint users_handle_unique unique,
      add newsletter boolean not null default false, add seats smallint not null default 1 check (seats > 0),
      add hired_at timestamptz, add plan text, add mentor_id int references users, add preferences jsonb,
      add otp_secret text`),
  ],
};

const Tenant = decorate(class Tenant extends User {}, [Entity({ tableName: 'users' })], {
  login: [
    Property({ type: 'text', unique: true }),
    UserField({ public: true, register: 'required', update: 'owner' }),
  ],
});

/** Its one column is NOT NULL, and has no default. */
export const WITH_TENANTS = {
  user: { entity: Tenant },
  migrations: [altering('add login text not null unique')],
};
