import { type DynamicModule, Module } from '@nestjs/common';
import { DEFAULT_KIND } from '../auth/account-kind.js';
import { AuthModule } from '../auth/auth.module.js';
import { MOUNT_KEYS, type MountOptions } from '../auth/mounting/account-options.js';
import { Mount } from '../auth/mounting/mount.js';
import type { ProfileArguments } from '../auth/registration/profile-arguments.js';
import { assertOnlyKeys } from '../platform/config/option-keys.js';
import type { Entities } from '../platform/database/orm-options.js';
import { MAIN_ROUTE } from '../platform/graphql/routes.js';
import { bearerResolver } from './bearer/bearer.resolver.js';
import { addedFieldsResolver } from './custom/added-fields.resolver.js';
import { AddedInputs } from './custom/added-inputs.js';
import { registrationOf } from './custom/added-values.js';
import { checkEntity, checkRegistrable } from './custom/declaration-checks.js';
import { ShapeChecks } from './custom/shape-checks.js';
import { UserRoles } from './custom/user-roles.js';
import { UserShape, type UserShapeOptions } from './custom/user-shape.js';
import { DeviseUsersTable } from './devise/devise-users.table.js';
import { TwoFactorColumns } from './devise/two-factor-columns.js';
import { PhoneClaims } from './phones/phone-claims.js';
import { skippedOperationsNotice } from './skipped-operations.js';
import { Role, User } from './user.entity.js';
import { UserModel } from './user.model.js';
import { userAdminView } from './user-admin-view.js';
import { userMutationsResolver } from './user-mutations.resolver.js';
import { UsersService } from './users.service.js';

export type UserOptions = MountOptions & UserShapeOptions;

/** Mounts `User` as a kind of account, with the operations that create, change and delete users. */
@Module({})
export class UserAccountsModule {
  static addedEntities({ entity = User }: UserOptions = {}): Entities {
    if (entity === User) return [];
    checkEntity(entity);
    return [entity];
  }

  /** `entities` are all of the application's. */
  static forRoot(user: UserOptions = {}, entities: Entities): DynamicModule {
    assertOnlyKeys(user, ['entity', 'roles', ...MOUNT_KEYS], '`user`');
    const shape = new UserShape(user, entities);
    const options = {
      type: UserModel,
      routes: [MAIN_ROUTE, '/graphql_auth'],
      ...user,
      entity: shape.entity,
      name: DEFAULT_KIND,
      roles: shape.roles,
      profileArguments: profileArgumentsOf(shape),
      administeredBy: { kind: DEFAULT_KIND, roles: [Role.ADMIN] },
      adminView: userAdminView(shape),
    };
    const mount = new Mount(options);
    if (mount.isBuiltIn('register')) checkRegistrable(shape.entity, shape.columns, shape.fields);
    return {
      module: UserAccountsModule,
      imports: [AuthModule.forAccount(options)],
      providers: [
        { provide: UserShape, useValue: shape },
        { provide: Mount, useValue: mount },
        ShapeChecks,
        UserRoles,
        UsersService,
        PhoneClaims,
        DeviseUsersTable,
        TwoFactorColumns,
        userMutationsResolver(shape),
        bearerResolver(mount, shape),
        addedFieldsResolver(shape.fields),
        skippedOperationsNotice(mount),
      ],
      exports: [UserShape],
    };
  }
}

function profileArgumentsOf(shape: UserShape): ProfileArguments {
  return {
    declareOn: AddedInputs(shape.fieldsAtRegistration, (field) => field.isRequired),
    read: (args) => registrationOf(shape, args),
  };
}
