import { Entity, type Opt, Property } from '@mikro-orm/core';
import { Account } from '../auth/account.entity.js';
import { SchemaOnlyColumn } from '../platform/database/schema-only-column.js';
import { SqlIndex } from '../platform/database/sql-index.js';
import { STORED_PHONE_KEY } from './phones/phone-number.js';

export enum Role {
  USER = 'USER',
  ADMIN = 'ADMIN',
}

/** For the type of `user.role`: `declare module 'airside' { interface AddedRoles { EDITOR: true } }`. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- Applications add to it.
export interface AddedRoles {}

// eslint-disable-next-line @typescript-eslint/no-redundant-type-constituents -- Not once they have.
export type UserRole = Role | keyof AddedRoles;

const PHONE_KEY = STORED_PHONE_KEY.text;

@Entity({ tableName: 'users' })
@SqlIndex('users_admins', `(id) where role = 'ADMIN'`)
@SqlIndex('users_added_roles', `(role) where role not in ('USER', 'ADMIN')`)
@SqlIndex('users_email_beyond_ascii', `(email) where email ~ '[^ -~]'`)
@SqlIndex('users_unconfirmed_email', '(unconfirmed_email) where unconfirmed_email is not null')
@SqlIndex('users_phone_unique', `(${PHONE_KEY}, (${PHONE_KEY} is not distinct from shared_phone_key))`, {
  unique: true,
})
@SchemaOnlyColumn('sharedPhoneKey', { type: 'text', nullable: true })
export class User extends Account {
  @Property({ type: 'text', nullable: true }) firstName: Opt<string> | null = null;
  @Property({ type: 'text', nullable: true }) lastName: Opt<string> | null = null;
  @Property({ type: 'text', nullable: true }) phone: Opt<string> | null = null;
  @Property({ type: 'text' }) role: Opt<UserRole> = Role.USER;
}

export function isAdmin(user: User): boolean {
  return (user.role as Role) === Role.ADMIN;
}

export function isSelfOrAdmin(actor: User, userId: number): boolean {
  return actor.id === userId || isAdmin(actor);
}
