import { Entity, ManyToOne, Property } from '@mikro-orm/core';
import { Migration } from '@mikro-orm/migrations';
import { Account, AuthModule, User } from 'airside';
import { decorate } from './decorate.js';

class Member extends Account {
  plan = 'free';
}
decorate(Member, [Entity({ tableName: 'members' })], {
  plan: [Property({ type: 'text' })],
  badge: [Property({ type: 'text', nullable: true })],
  bornAt: [Property({ type: 'datetime', nullable: true })],
  tags: [Property({ type: 'array', nullable: true })],
  options: [Property({ type: 'json', nullable: true })],
  photo: [Property({ type: 'blob', nullable: true })],
  sponsor: [ManyToOne(() => User, { nullable: true })],
});

export const CREATE_MEMBERS = `create table if not exists members (
  id serial primary key, email text not null constraint members_email_unique unique, password_hash text,
  confirmed_at timestamptz(3), unconfirmed_email text,
  failed_attempts integer not null default 0, locked_at timestamptz(3), sign_in_count integer not null default 0,
  current_sign_in_at timestamptz(3), last_sign_in_at timestamptz(3), current_sign_in_ip text, last_sign_in_ip text,
  created_at timestamptz(3) not null, updated_at timestamptz(3) not null,
  plan text not null default 'free', badge text unique, born_at timestamptz(3), tags text[], options jsonb,
  photo bytea, sponsor_id integer references users)`;

class CreateMembers extends Migration {
  up() {
    this.addSql(CREATE_MEMBERS);
  }
}

export const MEMBER_ACCOUNTS = AuthModule.forAccount({ entity: Member, name: 'member' });

/** The options of an application that has a kind of account with columns of its own. */
export const WITH_MEMBERS = {
  entities: [Member],
  migrations: [{ name: 'create-members', class: CreateMembers }],
  imports: [MEMBER_ACCOUNTS],
};

/** One of the user's operations, for a member. */
export const forMember = (operation) =>
  operation.replace(/\buser(?=[A-Z])/, 'member').replace('{ id email }', '{ email }');
