export { type AirsideOptions, createApp, createServices } from './create-app.js';
export { type CliOptions, runCli } from './run-cli.js';
export type { Commands, WithApp } from './cli/commands.js';

export { Allow, ForAccount, Public, Roles, SignedIn } from './auth/access/access-rules.js';
export { CurrentUser, CurrentViewer } from './auth/access/current-user.decorator.js';
export { GqlAuthGuard } from './auth/access/gql-auth.guard.js';
export { Account } from './auth/account.entity.js';
export { AuthModule } from './auth/auth.module.js';
export type { Viewer } from './auth/viewer.js';

export { FlightsModule } from './flights/flights.module.js';
export { PostsModule } from './posts/posts.module.js';
export { Role, User } from './users/user.entity.js';
export { UserModel } from './users/user.model.js';
export { UsersModule } from './users/users.module.js';

export { Settings } from './config/settings.js';
export { Database } from './database/database.js';
export { AppError, forbidden, invalidField, notFound } from './errors/app-error.js';
export { FieldProblems } from './errors/field-problems.js';
export type { GraphqlContext } from './graphql/context.js';
export { Log } from './logging/log.js';
export { default as sql } from 'sql-template-tag';
