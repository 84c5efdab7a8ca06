export {
  AirsideModule,
  type AirsideModuleAsyncOptions,
  type AirsideModuleOptions,
} from './airside.module.js';
export { type AirsideOptions, createApp, createServices } from './cli/create-app.js';
export { ormConfig } from './cli/orm-config.js';
export { type CliOptions, runCli } from './cli/run-cli.js';
export type { Commands, WithApp } from './platform/runtime/commands.js';

export { Allow, ForAccount, Public, Roles, SignedIn } from './auth/access/access-rules.js';
export { SessionOnly } from './auth/access/caller-marks.js';
export type { SsoProviderOptions } from './auth/sso/providers/provider-options.js';
export { CurrentUser, CurrentViewer } from './auth/access/current-user.decorator.js';
export { GqlAuthGuard } from './auth/access/gql-auth.guard.js';
export { Account } from './auth/account.entity.js';
export { AuthModule } from './auth/auth.module.js';
export type { AccountOptions, MountOptions, OperationName } from './auth/mounting/account-options.js';
export { CREDENTIAL_HEADERS } from './auth/sessions/response-headers.js';
export { type Viewer, viewerOfKind } from './auth/viewer.js';

// For an application's own account operations.
export { AccountRemovalService } from './auth/account-removal.service.js';
export { LoginService } from './auth/login/login.service.js';
export { admitted, signedIn } from './auth/mounting/payloads.js';
export { RegistrationService } from './auth/registration/registration.service.js';
export { SecondFactorRequired } from './auth/second-factors/second-factor-required.js';
export { Credential } from './auth/sessions/credential.model.js';
export { CurrentVisit, type Visit } from './auth/visit.js';
export { type Mail, MailQueue } from './platform/mail/mail-queue.js';
export { MailModule } from './platform/mail/mail.module.js';

// Events and vetoes.
export type { AccountData } from './auth/hooks/account-data.js';
export {
  AccountConfirmed,
  AccountDeleted,
  AccountDisabled,
  AccountEmailChanged,
  AccountEnabled,
  AccountEvent,
  AccountPasswordChanged,
  AccountRegistered,
  AccountSignedIn,
  type SignInMethod,
} from './auth/hooks/account-events.js';
export { BeforeRegistration, BeforeSignIn, RegistrationAttempt, SignInAttempt } from './auth/hooks/vetoes.js';
export { EventBus, OnEvent } from './platform/events/event-bus.js';
export { PostPublished } from './posts/post-published.js';

// An application's part of a data export.
export { DataRequest, ExportsData } from './auth/data-export/exports-data.js';

// Paged lists, nodes and batched loads.
export { where } from './platform/database/conditions.js';
export { Loader } from './platform/graphql/loader.js';
export { IdField, IdFormat } from './platform/graphql/nodes/id-format.js';
export { Node } from './platform/graphql/nodes/node.model.js';
export { NodeRegistry, type NodeType } from './platform/graphql/nodes/node-registry.js';
export {
  type Connection,
  ConnectionOf,
  type CountedConnection,
  CountedConnectionOf,
} from './platform/graphql/paging/connection.js';
export type { Keyset } from './platform/graphql/paging/keyset.js';
export { Page } from './platform/graphql/paging/page.js';
export { ForwardPageArgs, PageArgs } from './platform/graphql/paging/whitelisted-args.js';
export { UserLoader } from './users/user-loader.js';

export { FlightsModule } from './flights/flights.module.js';
export { PostsModule } from './posts/posts.module.js';
export { UserField, type UserFieldOptions } from './users/custom/user-field.decorator.js';
export { type AddedRoles, Role, User } from './users/user.entity.js';
export { UserModel } from './users/user.model.js';
export type { UserOptions } from './users/user-accounts.module.js';
export { UsersModule } from './users/users.module.js';

export { Settings } from './platform/config/settings.js';
export { Database } from './platform/database/database.js';
export { AppError, forbidden, invalidField, notFound } from './platform/errors/app-error.js';
export { FieldProblems } from './platform/errors/field-problems.js';
export type { ApolloOptions } from './platform/graphql/apollo/apollo-options.js';
export type { GraphqlContext } from './platform/graphql/context.js';
export { Cost, ListSize } from './platform/graphql/limits/cost-hints.js';
export { MessagesModule } from './platform/i18n/messages.module.js';
export { Log } from './platform/telemetry/log.js';
export { default as sql } from 'sql-template-tag';
