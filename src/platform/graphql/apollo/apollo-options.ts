import type { ApolloDriverConfig } from '@nestjs/apollo';
import { UsageError } from '../../errors/usage-error.js';

const ALLOWED = [
  'apollo',
  'autoSchemaFile',
  'buildSchemaOptions',
  'cache',
  'context',
  'csrfPrevention',
  'fieldResolverEnhancers',
  'formatError',
  'inheritResolversFromInterfaces',
  'metadata',
  'persistedQueries',
  'plugins',
  'preserveHttpStatusForExecutionErrors',
  'resolvers',
  'sortSchema',
  'transformAutoSchemaFile',
  'transformResolvers',
  'transformSchema',
  'validationRules',
] as const;

/** The token of the application's `apollo` option. */
export const APOLLO_OPTIONS = Symbol('ApolloOptions');

/** The options of Nest's ApolloDriver that work when Airside sets GraphQL up. */
export type ApolloOptions = Pick<ApolloDriverConfig, (typeof ALLOWED)[number]>;

const OWN_MODULE = "For that, set up your own GraphQLModule and give Airside `graphql: 'external'`.";

/** Options that do not work here, and why. */
const REFUSED: [string[], string][] = [
  [
    ['introspection', 'hideSchemaDetailsFromClientErrors'],
    'it can depend on who asks. Use the INTROSPECTION setting.',
  ],
  [['allowBatchedHttpRequests'], 'batches are on. Limit them with the MAX_BATCH setting.'],
  [
    ['maxRecursiveSelections', 'parseOptions', 'validationOptions', 'executionOptions'],
    'Airside limits documents itself. Use the MAX_TOKENS, MAX_DEPTH, MAX_FIELDS and MAX_COST settings.',
  ],
  [
    ['playground', 'graphiql'],
    'Airside serves GraphiQL outside production. To replace it or turn it off, put a landing page plugin or ApolloServerPluginLandingPageDisabled() in `plugins`.',
  ],
  [
    ['includeStacktraceInErrorResponses', 'debug'],
    "unexpected errors are masked. Find the stack in the log by the error's requestId, or add it in `formatError`.",
  ],
  [
    ['autoTransformHttpErrors', 'status400ForVariableCoercionErrors'],
    'Airside chooses codes and statuses. Change errors in `formatError`.',
  ],
  [['logger'], "Apollo writes to Airside's log. Use the LOG_LEVEL setting."],
  [['nodeEnv'], 'use the NODE_ENV setting.'],
  [
    ['stringifyResult'],
    'Airside writes answers in pieces. Change them in the `willSendResponse` of a plugin.',
  ],
  [
    ['documentStore', 'dangerouslyDisableValidation'],
    "Airside's limits need its own store of valid documents.",
  ],
  [
    ['stopOnTerminationSignals', 'stopOnApplicationShutdown'],
    'Apollo stops after the last request has ended.',
  ],
  [['subscriptions', 'installSubscriptionHandlers'], `Airside serves no subscriptions. ${OWN_MODULE}`],
  [['path', 'useGlobalPrefix'], `Airside's clients expect /graphql. ${OWN_MODULE}`],
  [['include'], "it would leave Airside's modules out. Choose among them with `features`."],
  [['typeDefs', 'typePaths', 'schema'], "Airside's schema is code first. Add to it with resolver classes."],
  [['definitions'], 'give `autoSchemaFile` a path, and generate types from that file.'],
  [['directiveResolvers'], 'Nest ignores it. Apply directives in `transformSchema`.'],
  [['fieldResolver'], 'Nest gives every field a resolver. Use `buildSchemaOptions.fieldMiddleware`.'],
  [['driver', 'gateway', 'rootValue'], `Airside has a driver of its own. ${OWN_MODULE}`],
];

export function checkApolloOptions(options: ApolloOptions): void {
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || (ALLOWED as readonly string[]).includes(name)) continue;
    const reason = REFUSED.find(([names]) => names.includes(name))?.[1];
    refuse(name, reason ?? `the options are ${ALLOWED.join(', ')}.`);
  }
  checkSchemaFile(options);
  checkScalarChoices(options);
}

function checkSchemaFile({ autoSchemaFile }: ApolloOptions): void {
  if (autoSchemaFile === false) refuse('autoSchemaFile: false', "Airside's schema is code first.");
  if (typeof autoSchemaFile === 'object' && autoSchemaFile.federation)
    refuse('autoSchemaFile.federation', `Airside's driver builds no subgraph. ${OWN_MODULE}`);
}

/** It would change the types of Airside's own fields too. */
function checkScalarChoices({ buildSchemaOptions = {} }: ApolloOptions): void {
  const { scalarsMap = [] } = buildSchemaOptions;
  const instead = 'Name the scalar on your fields, as in @Field(() => MyScalar).';
  const remapped = scalarsMap.find(({ type }) => type === String || type === Boolean);
  if (remapped)
    refuse('buildSchemaOptions.scalarsMap', `Airside's own fields use ${remapped.type.name}. ${instead}`);
}

function refuse(name: string, reason: string): never {
  throw new UsageError(`The \`apollo\` option cannot take \`${name}\`: ${reason}`);
}
