import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import pg from 'pg';
import sql, { raw, type Sql } from 'sql-template-tag';
import { advisoryLock } from '../../platform/database/advisory-lock.js';
import { Database } from '../../platform/database/database.js';
import { forbidden } from '../../platform/errors/app-error.js';
import { AccountKind } from '../account-kind.js';
import { type AdministeredBy, refuseMount } from '../mounting/account-options.js';
import { AccountTable } from './account-table.js';

/** Sees to it that there is someone to administer a kind of account. */
@Injectable()
export class Administrators implements OnModuleInit {
  constructor(
    private readonly kind: AccountKind,
    private readonly table: AccountTable,
    private readonly database: Database,
    private readonly modules: ModuleRef,
  ) {}

  onModuleInit(): void {
    const { name, administeredBy } = this.kind;
    if (!administeredBy) return;
    const kinds = this.modules.get(AccountKind, { strict: false, each: true });
    const admins = kinds.find((kind) => kind.name === administeredBy.kind);
    if (!admins) refuseMount(name, `\`administeredBy\` names "${administeredBy.kind}", which is not mounted`);
    const hasRoles = 'role' in this.database.orm.getMetadata(admins.entity).properties;
    if (administeredBy.roles !== 'any' && !hasRoles)
      refuseMount(name, `\`administeredBy\` lists roles, but "${admins.name}" has no \`role\` column`);
  }

  /** Call it before locking an account that is to be disabled, demoted or deleted. */
  async assertNotLast(em: EntityManager, id: number): Promise<void> {
    const { name, administeredBy } = this.kind;
    if (administeredBy?.kind !== name) return;
    // Two admins who remove each other take turns. The read is a statement of its own, to see what the first did.
    await this.database.rows(advisoryLock(`admins ${name}`), em);
    const enabled = await this.database.rows<{ id: number }>(
      sql`select u.id from ${this.table.from}
          where ${this.hasRole(administeredBy)} and not ${this.table.isDisabled} limit 2`,
      em,
    );
    if (enabled.length === 1 && enabled[0]?.id === id) throw forbidden('LAST_ADMIN');
  }

  private hasRole({ roles }: AdministeredBy): Sql {
    if (roles === 'any') return sql`true`;
    // Literals, because a plan for parameters could not use a partial index of the admins.
    const literals = roles.map((role) => pg.escapeLiteral(role));
    return sql`${this.table.role!} in (${raw(literals.join(', '))})`;
  }
}
