import { type EntityProperty } from '@mikro-orm/core';
import type { Type } from '@nestjs/common';
import { type Entities, metadataOf } from '../../platform/database/discovery.js';
import { holdsValue } from '../../platform/database/holds-value.js';
import { Role, User } from '../user.entity.js';
import { AddedColumn } from './added-column.js';
import { AddedField } from './added-field.js';
import { checkField, checkProperties, checkRoles } from './declaration-checks.js';
import { userFieldsOf } from './user-field.decorator.js';

export interface UserShapeOptions {
  /** A subclass of `User` with more columns. */
  entity?: Type<User>;
  /** Roles beside USER and ADMIN. */
  roles?: readonly string[];
}

/** What one application's users have beyond `User`. Nothing of it is kept where another application would see it. */
export class UserShape {
  readonly entity: Type<User>;
  readonly addedRoles: readonly string[];
  readonly roles: readonly string[];
  readonly columns: AddedColumn[] = [];
  readonly fields: AddedField[] = [];

  /** `entities` are all of the application's, since the subclass may have relations to any. */
  constructor({ entity = User, roles = [] }: UserShapeOptions, entities: Entities) {
    checkRoles(roles);
    this.entity = entity;
    this.addedRoles = roles;
    this.roles = [...new Set([...Object.values(Role), ...roles])];
    if (entity === User) return;

    const metadata = metadataOf(entity, entities);
    const builtIn = metadataOf(User, [User]).properties;
    checkProperties(entity, Object.keys(builtIn));
    const added = metadata.props.filter((property) => isColumn(property) && !(property.name in builtIn));
    this.columns = added.map((property) => new AddedColumn(property, metadata));
    for (const [name, options] of userFieldsOf(entity)) {
      const column = this.columns.find((candidate) => candidate.name === name);
      const field = column && new AddedField(column, options);
      checkField(`${entity.name}.${name}`, field);
      this.fields.push(field);
    }
  }

  get fieldsAtRegistration(): AddedField[] {
    return this.fields.filter(({ options }) => options.register);
  }

  get fieldsAtCreation(): AddedField[] {
    return this.fields.filter(({ options }) => options.register || options.update);
  }

  get fieldsAtUpdate(): AddedField[] {
    return this.fields.filter(({ options }) => options.update);
  }
}

function isColumn(property: EntityProperty): boolean {
  const { persist, embedded, fieldNames } = property;
  return holdsValue(property) && persist !== false && !embedded && fieldNames.length === 1;
}
