import {
  type DynamicModule,
  type FactoryProvider,
  Module,
  type ModuleMetadata,
  Optional,
  type Provider,
} from '@nestjs/common';
import { GuardOptions } from './auth/access/guard-options.js';
import { AuthModule } from './auth/auth.module.js';
import type { SsoProviderOptions } from './auth/sso/providers/provider-options.js';
import { SSO_OPTIONS } from './auth/sso/providers/provider-options.js';
import { FlightsModule } from './flights/flights.module.js';
import { assertOnlyKeys } from './platform/config/option-keys.js';
import { readEnvironment } from './platform/config/read-environment.js';
import type { Environment } from './platform/config/settings.js';
import type { Migrations } from './platform/database/migrate.js';
import type { Entities } from './platform/database/orm-options.js';
import { UsageError } from './platform/errors/usage-error.js';
import { APOLLO_OPTIONS, type ApolloOptions } from './platform/graphql/apollo/apollo-options.js';
import { GraphqlModule } from './platform/graphql/graphql.module.js';
import { NodesModule } from './platform/graphql/nodes/nodes.module.js';
import { MAIN_ROUTE } from './platform/graphql/routes.js';
import { HttpModule } from './platform/http/http.module.js';
import { MailModule } from './platform/mail/mail.module.js';
import { Placement } from './platform/runtime/placement.js';
import { ENVIRONMENT, Runtime } from './platform/runtime/runtime.js';
import { RuntimeModule } from './platform/runtime/runtime.module.js';
import { assertSingleCopies } from './platform/runtime/single-copies.js';
import { PostsModule } from './posts/posts.module.js';
import { UserAccountsModule, type UserOptions } from './users/user-accounts.module.js';
import { UsersModule } from './users/users.module.js';

const FEATURES = { posts: PostsModule, flights: FlightsModule };
export type FeatureName = keyof typeof FEATURES;

/** What decides which modules and types there are, and so must be known before Nest creates any provider. */
export interface AirsideStructure {
  /** Beside the accounts, which are always on. By default, all. */
  features?: FeatureName[];
  /** `external` joins the application's own `GraphQLModule`. By default, Airside sets GraphQL up. */
  graphql?: 'external';
  /** The user's added columns and roles, and how its account operations are mounted. */
  user?: UserOptions;
  /** The application's own entities. */
  entities?: Entities;
  /** The application's own migrations, in order. They run after Airside's. */
  migrations?: Migrations;
}

/** What may come from other providers, through `forRootAsync`. */
export interface AirsideConfig {
  /** The settings; by default the process's environment over `.env`. */
  environment?: Environment;
  guard?: Partial<GuardOptions>;
  apollo?: ApolloOptions;
  /** Identity providers, beside those of SSO_FILE. */
  sso?: SsoProviderOptions[];
}

export interface AirsideModuleOptions extends AirsideStructure, AirsideConfig {}

export interface AirsideModuleAsyncOptions
  extends
    AirsideStructure,
    Pick<ModuleMetadata, 'imports'>,
    Pick<FactoryProvider<AirsideConfig>, 'inject' | 'useFactory'> {}

const STRUCTURE_KEYS = ['features', 'graphql', 'user', 'entities', 'migrations'];
const CONFIG_KEYS = ['environment', 'guard', 'apollo', 'sso'];
// Exported from here rather than global themselves, because GraphQLModule's `include` does not follow global modules.
const MODULES_WITH_RESOLVERS = [NodesModule, UsersModule, UserAccountsModule];
export const CONFIG = Symbol('AirsideConfig');

/** All of Airside, for an application's root module. Its services can then be injected anywhere. */
@Module({})
export class AirsideModule {
  constructor(@Optional() placement?: Placement) {
    if (!placement) throw new UsageError('Import AirsideModule.forRoot(), not the class alone.');
  }

  static forRoot(options: AirsideModuleOptions = {}): DynamicModule {
    assertOnlyKeys(options, [...STRUCTURE_KEYS, ...CONFIG_KEYS], 'AirsideModule.forRoot()');
    return assemble(options, [{ provide: CONFIG, useValue: options }, runtimeProvider(options)]);
  }

  static forRootAsync(options: AirsideModuleAsyncOptions): DynamicModule {
    const { imports, inject, useFactory } = options;
    const keys = [...STRUCTURE_KEYS, 'imports', 'inject', 'useFactory'];
    assertOnlyKeys(options, keys, 'AirsideModule.forRootAsync()');
    if (!useFactory) throw new UsageError('AirsideModule.forRootAsync() needs `useFactory`.');

    const readConfig = async (...injected: unknown[]): Promise<AirsideConfig> => {
      const config = await useFactory(...injected);
      assertOnlyKeys(config, CONFIG_KEYS, 'The `useFactory` of AirsideModule.forRootAsync()');
      return config;
    };
    const config = { provide: CONFIG, inject, useFactory: readConfig };
    return assemble(options, [config, runtimeProvider(options)], imports);
  }
}

/** For the `airside` command, which needs the settings and the log before it can create a server. */
export function airsideModuleOn(runtime: Runtime, options: AirsideModuleOptions): DynamicModule {
  assertOnlyKeys(options, [...STRUCTURE_KEYS, ...CONFIG_KEYS, 'imports', 'commands'], 'Airside');
  return assemble(options, [
    { provide: CONFIG, useValue: options },
    { provide: Runtime, useValue: runtime },
  ]);
}

export function entitiesOf(structure: AirsideStructure): Entities {
  const features = featuresOf(structure).map((name) => FEATURES[name]);
  const builtIn = [RuntimeModule, MailModule, AuthModule, UsersModule, ...features].flatMap(
    (module) => module.entities,
  );
  return [...builtIn, ...UserAccountsModule.addedEntities(structure.user), ...(structure.entities ?? [])];
}

function assemble(
  structure: AirsideStructure,
  sources: Provider[],
  imports: ModuleMetadata['imports'] = [],
): DynamicModule {
  assertSingleCopies();
  const placement = placementOf(structure);
  const onlyRoute = placement.ownsGraphql ? {} : { routes: [MAIN_ROUTE] };
  const providers = [...sources, ...configProviders(placement), { provide: Placement, useValue: placement }];
  return {
    module: AirsideModule,
    global: true,
    imports: [
      ...imports,
      RuntimeModule,
      HttpModule,
      GraphqlModule.forRoot(placement),
      NodesModule,
      AuthModule.forRoot(),
      UsersModule,
      UserAccountsModule.forRoot({ ...onlyRoute, ...structure.user }, entitiesOf(structure)),
      ...featuresOf(structure).map((name) => FEATURES[name].register()),
    ],
    providers,
    exports: [
      Runtime,
      Placement,
      ENVIRONMENT,
      GuardOptions,
      APOLLO_OPTIONS,
      SSO_OPTIONS,
      ...MODULES_WITH_RESOLVERS,
    ],
  };
}

function configProviders({ ownsGraphql }: Placement): Provider[] {
  const fromConfig = (
    provide: FactoryProvider['provide'],
    read: (config: AirsideConfig) => unknown,
  ): Provider => ({
    provide,
    inject: [CONFIG],
    useFactory: read,
  });
  return [
    fromConfig(ENVIRONMENT, ({ environment }) => environment ?? readEnvironment()),
    fromConfig(GuardOptions, ({ guard = {} }) => {
      const defaults = new GuardOptions();
      assertOnlyKeys(guard, Object.keys(defaults), '`guard`');
      return Object.assign(defaults, guard);
    }),
    fromConfig(SSO_OPTIONS, ({ sso }) => sso ?? []),
    fromConfig(APOLLO_OPTIONS, ({ apollo }) => {
      if (apollo && !ownsGraphql)
        throw new UsageError("With `graphql: 'external'`, give Apollo's options to your own GraphQLModule.");
      return apollo ?? {};
    }),
  ];
}

function runtimeProvider(structure: AirsideStructure): Provider {
  const entities = entitiesOf(structure);
  const { migrations = [] } = structure;
  return {
    provide: Runtime,
    inject: [ENVIRONMENT],
    useFactory: (environment: Environment) =>
      Runtime.open({ environment, entities, migrations, role: 'module' }),
  };
}

function placementOf(structure: AirsideStructure): Placement {
  const { graphql } = structure;
  if (graphql !== undefined && graphql !== 'external')
    throw new UsageError("`graphql` must be 'external', or be left out. Apollo's options go under `apollo`.");
  return new Placement(graphql !== 'external', featuresOf(structure));
}

function featuresOf({ features }: AirsideStructure): FeatureName[] {
  const all = Object.keys(FEATURES) as FeatureName[];
  if (features === undefined) return all;
  if (!Array.isArray(features) || features.some((name) => !all.includes(name)))
    throw new UsageError(`\`features\` must be a list of these names: ${all.join(', ')}.`);
  return all.filter((name) => features.includes(name));
}
