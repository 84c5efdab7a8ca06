import { type DynamicModule, Module } from '@nestjs/common';
import { DEFAULT_KIND } from '../auth/account-kind.js';
import { AuthModule } from '../auth/auth.module.js';
import type { MountOptions } from '../auth/mounting/account-options.js';
import { Mount } from '../auth/mounting/mount.js';
import { MAIN_ROUTE } from '../platform/graphql/routes.js';
import { bearerResolver } from './bearer/bearer.resolver.js';
import { DeviseUsersTable } from './devise/devise-users.table.js';
import { PhoneClaims } from './phones/phone-claims.js';
import { User } from './user.entity.js';
import { UserModel } from './user.model.js';
import { UserMutationsResolver } from './user-mutations.resolver.js';
import { UsersService } from './users.service.js';

/** Mounts `User` as a kind of account, with the operations that create, change and delete users. */
@Module({})
export class UserAccountsModule {
  static forRoot(overrides: MountOptions = {}): DynamicModule {
    const options = {
      type: UserModel,
      routes: [MAIN_ROUTE, '/graphql_auth'],
      ...overrides,
      entity: User,
      name: DEFAULT_KIND,
    };
    return {
      module: UserAccountsModule,
      imports: [AuthModule.forAccount(options)],
      providers: [
        UsersService,
        PhoneClaims,
        DeviseUsersTable,
        UserMutationsResolver,
        bearerResolver(new Mount(options)),
      ],
    };
  }
}
