/** Stops the start for a `user` option that could not work. The types say some of it, but not to JavaScript callers. */
import type { Type } from '@nestjs/common';
import { Account } from '../../auth/account.entity.js';
import { declarationOf } from '../../platform/database/discovery.js';
import { UsageError } from '../../platform/errors/usage-error.js';
import { User } from '../user.entity.js';
import type { AddedColumn } from './added-column.js';
import type { AddedField } from './added-field.js';

const ROLE_NAME = /^[A-Z][A-Z\d_]*$/;
const GRAPHQL_NAME = /^(?!__)[A-Za-z_]\w*$/;
/** The fields of the type `User` and the arguments of `userRegister` and `userInvite` that are not columns. */
const RESERVED_NAMES = [
  'fullName',
  'authenticationToken',
  'disabledAt',
  'sessions',
  'secondFactors',
  'password',
  'passwordConfirmation',
  'confirmUrl',
  'redirectUrl',
];
const CHOICES = {
  public: [true, false],
  register: [true, false, 'required'],
  update: ['owner', 'admin'],
};

export function refuse(subject: string, problem: string): never {
  throw new UsageError(`Cannot use ${subject}: ${problem}.`);
}

export function checkRoles(roles: readonly string[]): void {
  if (!Array.isArray(roles)) refuse('`user.roles`', `it must be a list, such as ['EDITOR']`);
  for (const role of roles as string[]) {
    if (!ROLE_NAME.test(role))
      refuse(`the role "${role}"`, 'its name must be in capitals, digits and underscores, such as EDITOR');
  }
}

export function checkEntity(entity: Type): void {
  const subject = `${entity.name} as \`user.entity\``;
  if (!(entity.prototype instanceof User)) refuse(subject, 'it must extend User');
  if ([User.name, Account.name].includes(entity.name))
    refuse(subject, 'MikroORM tells entities by their names, so it needs another name than its base classes');
  if (declarationOf(entity).tableName !== 'users')
    refuse(subject, `it needs @Entity({ tableName: 'users' })`);
}

export function checkProperties(entity: Type, builtIn: string[]): void {
  for (let level = entity; level !== User; level = Object.getPrototypeOf(level) as Type) {
    const clash = Object.keys(declarationOf(level).properties).find((name) => builtIn.includes(name));
    if (clash) refuse(`${level.name}.${clash}`, 'User has a property of that name');
  }
}

export function checkField(subject: string, field: AddedField | undefined): asserts field is AddedField {
  if (!field)
    refuse(subject, '@UserField() needs a column that the subclass adds with @Property() or @Enum()');
  const { name, column, options } = field;
  const { hidden, lazy, generated, nullable, columnTypes } = column.property;
  if (!GRAPHQL_NAME.test(name)) refuse(subject, 'GraphQL does not allow that name');
  if (RESERVED_NAMES.includes(name)) refuse(subject, 'Airside has a field or an argument of that name');
  for (const [option, choices] of Object.entries<unknown[]>(CHOICES)) {
    const value = options[option as keyof typeof CHOICES];
    if (value !== undefined && !choices.includes(value))
      refuse(subject, `\`${option}\` must be one of ${choices.join(', ')}`);
  }
  if (hidden || lazy)
    refuse(subject, 'a hidden or lazy property is not loaded, so it cannot be a @UserField()');
  if (!field.graphqlType)
    refuse(
      subject,
      `a column of type ${columnTypes[0]} needs a GraphQL type: @UserField({ type: () => ... })`,
    );
  if (generated && (options.register || options.update)) refuse(subject, 'a generated column cannot be set');
  // Whoever registers an address again must not inherit the first registration's value.
  if (options.register === true && !nullable && column.initialValue == null)
    refuse(
      subject,
      `a registration may leave it out, so give it an initial value or \`nullable: true\`, or use \`register: 'required'\``,
    );
}

export function checkRegistrable(entity: Type, columns: AddedColumn[], fields: AddedField[]): void {
  for (const { name, needsValue } of columns) {
    if (!needsValue || fields.some((field) => field.name === name && field.isRequired)) continue;
    refuse(
      `${entity.name}.${name}`,
      "it is NOT NULL without a default, so nobody could register. Give it an initial value, `nullable: true` or @UserField({ register: 'required' })",
    );
  }
}
