import { Entity, type Opt, Property } from '@mikro-orm/core';
import { Account } from '../auth/account.entity.js';

export enum Role {
  USER = 'USER',
  ADMIN = 'ADMIN',
}

@Entity({ tableName: 'users' })
export class User extends Account {
  @Property({ type: 'text', nullable: true }) firstName: Opt<string> | null = null;
  @Property({ type: 'text', nullable: true }) lastName: Opt<string> | null = null;
  @Property({ type: 'text', nullable: true }) phone: Opt<string> | null = null;
  @Property({ type: 'text' }) role: Opt<Role> = Role.USER;
}

export function isAdmin(user: User): boolean {
  return (user.role as Role) === Role.ADMIN;
}

export function isSelfOrAdmin(actor: User, userId: number): boolean {
  return actor.id === userId || isAdmin(actor);
}
