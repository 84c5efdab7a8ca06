import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import sql from 'sql-template-tag';
import { AccountRemovalService } from '../auth/account-removal.service.js';
import { AccountsService, normalizeEmail } from '../auth/accounts.service.js';
import { AuditTrail } from '../auth/audit/audit-trail.js';
import { CurrentPasswordService } from '../auth/passwords/current-password.service.js';
import { RegistrationService } from '../auth/registration/registration.service.js';
import type { Visit } from '../auth/visit.js';
import { withConstraints } from '../database/constraints.js';
import { Database } from '../database/database.js';
import { forbidden } from '../errors/app-error.js';
import { FieldProblems } from '../errors/field-problems.js';
import { checkedProfile, PROFILE_CONSTRAINTS } from './profile.js';
import { isAdmin, isSelfOrAdmin, Role, type User } from './user.entity.js';
import type { UserCreateInput, UserDeleteInput, UserUpdateInput } from './user.inputs.js';

@Injectable()
export class UsersService {
  constructor(
    private readonly database: Database,
    private readonly accounts: AccountsService,
    private readonly currentPassword: CurrentPasswordService,
    private readonly registrations: RegistrationService,
    private readonly removal: AccountRemovalService,
    private readonly audit: AuditTrail,
  ) {}

  async create(input: UserCreateInput, visit: Visit): Promise<User> {
    const problems = new FieldProblems();
    const email = normalizeEmail(input.email);
    const profile = checkedProfile(problems, input);
    await this.accounts.checkNewEmail(problems, email);
    problems.throwIfAny();
    return this.database.transaction(
      (em) => this.accounts.insert(em, { ...profile, email }, visit) as Promise<User>,
    );
  }

  createConfirmed(email: string, password: string, role: Role): Promise<User> {
    return this.registrations.createConfirmed({ email, password, profile: { role } }) as Promise<User>;
  }

  async update(actor: User, input: UserUpdateInput, visit: Visit): Promise<User> {
    const id = input.id ?? actor.id;
    const { role } = input;
    if (!isSelfOrAdmin(actor, id) || (role && !isAdmin(actor))) throw forbidden();
    const problems = new FieldProblems();
    const profile = checkedProfile(problems, input);
    problems.throwIfAny();

    const change = this.database.transaction(async (em) => {
      if (role === Role.USER) await this.assertNotLastAdmin(em, id);
      const user = Object.assign((await this.accounts.lock(em, id)) as User, profile, {
        updatedAt: new Date(),
      });
      if (role && role !== (user.role as Role)) {
        user.role = role;
        this.audit.record(em, 'ROLE_CHANGED', { accountId: id, visit, detail: role });
      }
      return user;
    });
    return withConstraints(change, PROFILE_CONSTRAINTS);
  }

  /** Resolves to the deleted user's id. */
  async delete(actor: User, input: UserDeleteInput, visit: Visit): Promise<number> {
    const id = input.id ?? actor.id;
    if (!isSelfOrAdmin(actor, id)) throw forbidden();
    await this.currentPassword.verify(actor.id, input.currentPassword, visit);
    await this.database.transaction(async (em) => {
      await this.assertNotLastAdmin(em, id);
      await this.removal.remove(em, id, visit);
    });
    return id;
  }

  // Locking the admins makes two of them who remove each other take turns.
  private async assertNotLastAdmin(em: EntityManager, id: number): Promise<void> {
    const admins = await this.database.rows<{ id: number }>(
      sql`select id from users where role = 'ADMIN' order by id for no key update`,
      em,
    );
    if (admins.length === 1 && admins[0]?.id === id) throw forbidden('LAST_ADMIN');
  }
}
