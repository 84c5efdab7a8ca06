import { ApolloServer, HeaderMap } from '@apollo/server';
import { ApolloServerPluginUsageReportingDisabled } from '@apollo/server/plugin/disabled';
import { ApolloServerPluginSchemaReporting } from '@apollo/server/plugin/schemaReporting';
import { ApolloServerPluginUsageReporting } from '@apollo/server/plugin/usageReporting';
import { getApolloServer } from '@nestjs/apollo';
import { Settings } from 'airside';
import { expect, onTestFinished, test, vi } from 'vitest';
import { DemoData } from '#app/platform/database/demo-data.js';
import { ContextAuthenticator } from '#app/platform/graphql/context.js';
import { startApp } from '../support/app.js';
import { LOGIN, PASSWORD } from '../support/operations.js';
import { receiveReports } from '../support/report-receiver.js';

const apollo = { key: 'service:example:not-a-real-key', graphRef: 'example@test' };
const studioSettings = ({ url }) => ({
  APOLLO_KEY: apollo.key,
  APOLLO_GRAPH_REF: apollo.graphRef,
  APOLLO_REPORTING_URL: url,
});

const HEADERS = {
  'content-type': 'application/json',
  'apollographql-client-name': 'web',
  'apollographql-client-version': '1.2',
};
const REQUESTS = [
  { query: 'query Posts { posts(limit: 3) { id title user { fullName } category { name } } }' },
  { query: 'query Me { me { id } }' },
  { query: LOGIN, variables: { email: 'nobody@example.com', password: PASSWORD } },
  { query: LOGIN, variables: { email: 5 } },
  { query: '{ postz }' },
  { query: '{ posts' },
  { query: 'query A { __typename }', operationName: 'B' },
];

const TIMES = /Time$|^durationNs$|[lL]atencyCount$/;
const withoutTimes = (reports) =>
  JSON.parse(JSON.stringify(reports, (key, value) => (TIMES.test(key) ? undefined : value)));
const operationsIn = (reports) => reports.flatMap(({ tracesPerQuery }) => Object.keys(tracesPerQuery));

/** The plugin files a request in the turn after its answer. */
const filed = () => new Promise(setImmediate);

test.each([
  ['traces', { experimental_sendOperationAsTrace: () => true, sendErrors: { unmodified: true } }],
  ['statistics', { sendTraces: false }],
])('usage is reported as a stock ApolloServer reports it, as %s', async (kind, options) => {
  const [ours, theirs] = [await receiveReports(), await receiveReports()];
  const reporting = ({ url }) =>
    ApolloServerPluginUsageReporting({ ...options, endpointUrl: url, reportIntervalMs: 600_000 });
  let schema;
  const schemaTaker = { serverWillStart: async (server) => void (schema = server.schema) };
  const app = await startApp(
    { APOLLO_REPORTING_URL: ours.url },
    { apollo: { apollo, plugins: [reporting(ours), schemaTaker] } },
  );
  await app.nest.get(DemoData).seed();
  const { logger } = getApolloServer(app.nest);
  const stock = new ApolloServer({ schema, apollo, logger, plugins: [reporting(theirs)] });
  await stock.start();

  const context = async () => {
    const request = { headers: {}, ip: '127.0.0.1', socket: { remoteAddress: '127.0.0.1' } };
    const value = {
      request,
      req: request,
      reply: { hijack() {}, raw: {} },
      settings: app.nest.get(Settings),
    };
    await app.nest.get(ContextAuthenticator).authenticate(value);
    return value;
  };
  for (const body of [...REQUESTS, ...REQUESTS]) {
    await app.guest.http.post('/graphql').set(HEADERS).send(body);
    const httpGraphQLRequest = {
      method: 'POST',
      headers: new HeaderMap(Object.entries(HEADERS)),
      search: '',
      body,
    };
    await stock.executeHTTPGraphQLRequest({ httpGraphQLRequest, context });
  }
  await filed();
  await stock.stop();
  await app.stop();

  expect(withoutTimes(ours.usage)).toEqual(withoutTimes(theirs.usage));
  const [posts, me] = Object.values(ours.usage[0].tracesPerQuery);
  expect(posts.referencedFieldsByType.Post.fieldNames).toEqual(['id', 'title', 'user', 'category']);
  if (kind === 'traces') {
    expect(me.trace[0]).toMatchObject({
      clientName: 'web',
      root: { child: [{ responseName: 'me', error: [{ message: 'AUTHENTICATION_REQUIRED' }] }] },
    });
  } else {
    expect(posts.statsWithContext[0]).toMatchObject({
      context: { clientName: 'web', clientVersion: '1.2' },
      perTypeStat: { Post: { perFieldStat: { title: { observedExecutionCount: '6' } } } },
    });
    expect(me.statsWithContext[0].queryLatencyStats.requestsWithErrorsCount).toBe('2');
  }
});

test('the settings alone report every route once, with refusals and without secrets', async () => {
  const studio = await receiveReports();
  const app = await startApp(studioSettings(studio));
  const { email, credentials } = await app.signUp();
  const { accessToken, client, uid } = credentials;
  const user = app.guest.with({ 'access-token': accessToken, client, uid });
  await user.data('query Me { me { authenticationToken } }');
  await user.send('query Costly { users(limit: 1000) { posts(limit: 1000) { id } } }');
  await user.send('mutation Bad($input: SignInInput) { signIn(input: $input) { success } }', {
    input: { password: PASSWORD, stray: 1 },
  });
  await user.send(`{ nope(password: "${PASSWORD}") }`);
  await app.guest
    .at('/graphql_auth')
    .data(
      `mutation In { userLogin(email: "${email}", password: "${PASSWORD}") { credentials { accessToken } } }`,
    );
  await filed();
  await app.stop();

  expect([...studio.keys]).toEqual([apollo.key]);
  const operations = operationsIn(studio.usage).map((signature) => signature.split('\n')[0]);
  expect(operations.sort()).toEqual([
    '# -',
    '# Bad',
    '# Costly',
    '# In',
    '# Me',
    '## GraphQLValidationFailure',
  ]);
  const text = JSON.stringify(studio.usage);
  expect(text).toContain('<masked>');
  for (const secret of [PASSWORD, accessToken, client, email]) expect(text).not.toContain(secret);
});

test('an application’s own plugin replaces the implied one, and is not handed the token', async () => {
  const [implied, own] = [await receiveReports(), await receiveReports()];
  const plugins = [ApolloServerPluginUsageReporting({ endpointUrl: own.url, sendHeaders: { all: true } })];
  const app = await startApp(studioSettings(implied), { apollo: { plugins } });
  await app.guest
    .with({ 'access-token': 'secret-one', 'x-tenant': 'blue' })
    .bearer('secret-two')
    .data('{ posts { id } }');
  await filed();
  await app.stop();

  expect(implied.usage).toEqual([]);
  expect(JSON.stringify(own.usage)).toContain('blue');
  expect(JSON.stringify(own.usage)).not.toContain('secret-');
});

test('ApolloServerPluginUsageReportingDisabled() wins over the settings', async () => {
  const studio = await receiveReports();
  const app = await startApp(studioSettings(studio), {
    apollo: { plugins: [ApolloServerPluginUsageReportingDisabled()] },
  });
  await app.guest.data('{ posts { id } }');
  await filed();
  await app.stop();
  expect(studio.usage).toEqual([]);
});

test.each(['the setting', 'the plugin'])('%s reports one schema, that of /graphql', async (way) => {
  const studio = await receiveReports();
  // Once all plugins have started, the reporter draws a delay of up to ten seconds.
  const hurry = { serverWillStart: async () => void vi.spyOn(Math, 'random').mockReturnValueOnce(0) };
  onTestFinished(() => void vi.restoreAllMocks());
  const own = way === 'the plugin' ? [ApolloServerPluginSchemaReporting({ endpointUrl: studio.url })] : [];
  const plugins = [...own, hurry];
  await startApp({ ...studioSettings(studio), APOLLO_SCHEMA_REPORTING: 'true' }, { apollo: { plugins } });

  await expect.poll(() => studio.schemas.some(({ coreSchema }) => coreSchema)).toBe(true);
  expect(studio.schemas).toMatchObject([
    { report: { graphRef: apollo.graphRef }, coreSchema: null },
    { report: studio.schemas[0].report, coreSchema: expect.stringContaining('postsConnection(') },
  ]);
});

test('schema reporting without a key stops the start', async () => {
  await expect(startApp({ APOLLO_SCHEMA_REPORTING: 'true' })).rejects.toThrow('needs APOLLO_KEY');
});
