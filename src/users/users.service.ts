import type { EntityManager } from '@mikro-orm/postgresql';
import { Injectable } from '@nestjs/common';
import { DEFAULT_KIND } from '../auth/account-kind.js';
import { AccountRemovalService } from '../auth/account-removal.service.js';
import { AccountsService } from '../auth/accounts.service.js';
import { Administrators } from '../auth/administration/administrators.js';
import { AuditTrail } from '../auth/audit/audit-trail.js';
import { normalizeEmail } from '../auth/emails/email-address.js';
import { CurrentPasswordService } from '../auth/passwords/current-password.service.js';
import { RateLimiter } from '../auth/rate-limits/rate-limiter.js';
import { RegistrationService } from '../auth/registration/registration.service.js';
import type { Viewer } from '../auth/viewer.js';
import type { Visit } from '../auth/visit.js';
import { constraintsOf, withConstraints } from '../platform/database/constraints.js';
import { Database } from '../platform/database/database.js';
import { forbidden } from '../platform/errors/app-error.js';
import { FieldProblems } from '../platform/errors/field-problems.js';
import { UsageError } from '../platform/errors/usage-error.js';
import { changedValues, completed, newValues } from './custom/added-values.js';
import { operatorValues } from './custom/operator-values.js';
import { UserShape } from './custom/user-shape.js';
import { PhoneClaims } from './phones/phone-claims.js';
import { isSamePhone } from './phones/phone-number.js';
import { checkedProfile, type Profile } from './profile.js';
import { isAdmin, isSelfOrAdmin, Role, User } from './user.entity.js';
import type { UserCreateInput, UserDeleteInput, UserUpdateInput } from './user.inputs.js';

@Injectable()
export class UsersService {
  constructor(
    private readonly database: Database,
    private readonly accounts: AccountsService,
    private readonly administrators: Administrators,
    private readonly currentPassword: CurrentPasswordService,
    private readonly registrations: RegistrationService,
    private readonly removal: AccountRemovalService,
    private readonly phones: PhoneClaims,
    private readonly limiter: RateLimiter,
    private readonly audit: AuditTrail,
    private readonly shape: UserShape,
  ) {}

  async create(input: UserCreateInput, visit: Visit): Promise<User> {
    const problems = new FieldProblems();
    const email = normalizeEmail(input.email);
    const profile = checkedProfile(problems, input);
    const added = completed(this.shape, problems, newValues(this.shape.fieldsAtCreation, problems, input));
    await this.accounts.checkNewEmail(problems, email);
    problems.throwIfAny();
    return this.database.transaction(
      (em) => this.accounts.insert(em, { ...profile, ...added, email }, visit) as Promise<User>,
    );
  }

  /** For an operator. `assignments` give added columns their values, as `name=value`. */
  async createConfirmed(
    email: string,
    password: string,
    role: string,
    assignments: string[] = [],
  ): Promise<User> {
    const { roles } = this.shape;
    if (!roles.includes(role)) throw new UsageError(`The role must be one of ${roles.join(', ')}.`);
    const problems = new FieldProblems();
    const profile = { ...completed(this.shape, problems, operatorValues(this.shape, assignments)), role };
    return this.registrations.createConfirmed({ email, password, profile, problems }) as Promise<User>;
  }

  async update(actor: User, input: UserUpdateInput, visit: Visit): Promise<User> {
    const id = input.id ?? actor.id;
    const { role } = input;
    if (!isSelfOrAdmin(actor, id) || (this.needsAdmin(input) && !isAdmin(actor))) throw forbidden();
    // Whoever holds the key could otherwise give an account of their own all that the key lacks.
    if (role && visit.apiKey) throw forbidden('NOT_FOR_THIS_KEY');
    // Admins can read every value, so "taken" tells them nothing.
    if (!isAdmin(actor) && this.claimsPrivateValue(actor, input))
      await this.limiter.taken(DEFAULT_KIND, actor.id, visit);

    const change = this.database.transaction(async (em) => {
      if (role && role !== Role.ADMIN) await this.administrators.assertNotLast(em, id);
      const user = (await this.accounts.lock(em, id)) as User;
      await this.changeProfile(em, user, input);
      if (role) this.changeRole(em, user, role, visit);
      return user;
    });
    return withConstraints(change, constraintsOf(this.database.orm.getMetadata(User)));
  }

  /** For an operator. */
  promote(id: number): Promise<void> {
    return this.database.transaction(async (em) => {
      const user = (await this.accounts.lock(em, id)) as User;
      this.changeRole(em, user, Role.ADMIN);
    });
  }

  /** Resolves to the deleted user's id. */
  async delete(viewer: Viewer<User>, input: UserDeleteInput, visit: Visit): Promise<number> {
    const actor = viewer.account;
    const id = input.id ?? actor.id;
    if (!isSelfOrAdmin(actor, id)) throw forbidden();
    await this.currentPassword.verifyOwner(viewer, input.currentPassword, visit);
    await this.database.transaction(async (em) => {
      if (id === actor.id) await this.removal.assertNotProvisioned(em, id);
      await this.administrators.assertNotLast(em, id);
      await this.removal.remove(em, id, visit);
    });
    return id;
  }

  private needsAdmin(input: UserUpdateInput): boolean {
    const forAdmins = this.shape.fields.filter(({ options }) => options.update === 'admin');
    return Boolean(input.role) || forAdmins.some(({ name }) => Reflect.get(input, name) !== undefined);
  }

  /** Whether the answer could tell that someone else has a private value. */
  private claimsPrivateValue(actor: User, input: UserUpdateInput): boolean {
    if (input.phone && !isSamePhone(input.phone, actor.phone)) return true;
    const fields = this.shape.fieldsAtUpdate.filter(
      ({ column, options }) => column.isUnique && !options.public,
    );
    const changed = changedValues(fields, new FieldProblems(), input, actor);
    return Object.values(changed).some((value) => value !== null);
  }

  private changeRole(em: EntityManager, user: User, role: Role, visit?: Visit): void {
    if (role === (user.role as Role)) return;
    user.role = role;
    user.updatedAt = new Date();
    this.audit.record(em, 'ROLE_CHANGED', { accountId: user.id, visit, detail: role });
  }

  private async changeProfile(em: EntityManager, user: User, given: Profile): Promise<void> {
    const problems = new FieldProblems();
    const profile = checkedProfile(problems, given, user);
    const added = changedValues(this.shape.fieldsAtUpdate, problems, given, user);
    problems.throwIfAny();
    if (profile.phone) await this.phones.check(em, profile.phone, user.id);
    const isChanged = Object.entries(profile).some(
      ([field, value]) => user[field as keyof Profile] !== value,
    );
    if (isChanged || Object.keys(added).length > 0)
      Object.assign(user, profile, added, { updatedAt: new Date() });
  }
}
