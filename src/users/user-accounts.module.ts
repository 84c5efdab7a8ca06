import { type DynamicModule, Module } from '@nestjs/common';
import { DEFAULT_KIND } from '../auth/account-kind.js';
import { AuthModule } from '../auth/auth.module.js';
import { BearerResolver } from './bearer/bearer.resolver.js';
import { UserMutationsResolver } from './user-mutations.resolver.js';
import { User } from './user.entity.js';
import { UserModel } from './user.model.js';
import { UsersService } from './users.service.js';

/** Mounts `User` as a kind of account, with the operations that create, change and delete users. */
@Module({})
export class UserAccountsModule {
  static forRoot(): DynamicModule {
    return {
      module: UserAccountsModule,
      imports: [AuthModule.forAccount({ entity: User, name: DEFAULT_KIND, type: UserModel })],
      providers: [UsersService, UserMutationsResolver, BearerResolver],
    };
  }
}
