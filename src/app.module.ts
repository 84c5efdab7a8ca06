import { type DynamicModule, Module, type ModuleMetadata } from '@nestjs/common';
import type { GuardOptions } from './auth/access/guard-options.js';
import { AuditEvent } from './auth/audit/audit-event.entity.js';
import { AuthModule } from './auth/auth.module.js';
import { AccountToken } from './auth/links/account-token.entity.js';
import type { MountOptions } from './auth/mounting/account-options.js';
import { Session } from './auth/sessions/session.entity.js';
import { FareAlert } from './flights/alerts/fare-alert.entity.js';
import { Flight } from './flights/flight.entity.js';
import { flightsCommands } from './flights/flights.commands.js';
import { FlightsModule } from './flights/flights.module.js';
import type { Entities } from './platform/database/orm-options.js';
import { GraphqlModule } from './platform/graphql/graphql.module.js';
import { HealthController } from './platform/http/health.controller.js';
import { MailJob } from './platform/mail/mail-job.entity.js';
import type { Commands } from './platform/runtime/commands.js';
import type { Runtime } from './platform/runtime/runtime.js';
import { RuntimeModule } from './platform/runtime/runtime.module.js';
import { MetricsController } from './platform/telemetry/metrics.controller.js';
import { Category } from './posts/categories/category.entity.js';
import { Post } from './posts/post.entity.js';
import { postsCommands } from './posts/posts.commands.js';
import { PostsModule } from './posts/posts.module.js';
import { User } from './users/user.entity.js';
import { UserAccountsModule } from './users/user-accounts.module.js';
import { usersCommands } from './users/users.commands.js';
import { UsersModule } from './users/users.module.js';

export const ENTITIES: Entities = [
  MailJob,
  Session,
  AccountToken,
  AuditEvent,
  User,
  Category,
  Post,
  Flight,
  FareAlert,
];
export const COMMANDS: Commands[] = [usersCommands, postsCommands, flightsCommands];

export interface AppModuleOptions {
  /** The application's own modules. */
  imports?: ModuleMetadata['imports'];
  /** How the user's account operations are mounted. */
  user?: MountOptions;
  guard?: Partial<GuardOptions>;
}

@Module({})
export class AppModule {
  static forRoot(runtime: Runtime, { imports = [], user, guard }: AppModuleOptions): DynamicModule {
    return {
      module: AppModule,
      imports: [
        RuntimeModule.forRoot(runtime),
        GraphqlModule,
        AuthModule.forRoot(guard),
        UsersModule,
        UserAccountsModule.forRoot(user),
        PostsModule,
        FlightsModule,
        ...imports,
      ],
      controllers: [HealthController, MetricsController],
    };
  }
}
