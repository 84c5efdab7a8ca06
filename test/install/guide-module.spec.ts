import { expect, test } from 'vitest';
import { CREATE_POST } from '../support/operations.js';
import { guideFiles, guideProject, projectWith } from './guide.js';

const GUIDE = 'docs/extending.md';

test('an application imports the module, and starts Nest itself', async () => {
  const project = await guideProject(GUIDE, 'Add your own module', 'Import the module');
  const server = await project.start([], { CORS_ORIGINS: 'https://shop.example', LOG_LEVEL: 'warn' });
  const user = await server.signUp();
  await user.data('mutation { noteCreate(text: "Mine") { id } }');
  await user.data(CREATE_POST, { input: { title: 'Mine', content: 'Text' } });
  expect(await user.data('{ notes { text } posts { title } }')).toEqual({
    notes: [{ text: 'Mine' }],
    posts: [{ title: 'Mine' }],
  });
  expect((await server.guest.error('{ notes { id } }')).code).toBe('UNAUTHENTICATED');
  await server.printed(/does not apply CORS_ORIGINS here: call app.enableCors/);
});

test('its settings come from a provider', async () => {
  const { 'src/main.ts': main } = guideFiles(GUIDE, 'Import the module');
  const project = await projectWith({
    'src/main.ts': main,
    ...guideFiles(GUIDE, 'Settings from a provider'),
  });
  const { DATABASE_URL } = project.environment;
  const server = await project.start([], { VAULT_DATABASE_URL: DATABASE_URL, DATABASE_URL: 'not this one' });
  expect(await (await server.signUp()).isSignedIn()).toBe(true);
});

test('without features, their operations, commands and pages are absent', async () => {
  const project = await guideProject(GUIDE, 'Choose features');
  const { output } = await project.run('node', ['dist/main.js', '--help']);
  expect(output).toMatch(/^ {2}users /m);
  expect(output).not.toMatch(/^ {2}(posts|flights) /m);

  const server = await project.start(['serve', '--demo']);
  expect(await (await server.signUp()).isSignedIn()).toBe(true);
  for (const query of ['{ posts { id } }', '{ fareRoutes { __typename } }', '{ me { posts { id } } }'])
    expect((await server.guest.error(query)).code).toBe('GRAPHQL_VALIDATION_FAILED');
  await server.guest.http.get('/posts').expect(404);
  expect(await server.sql('select from posts')).toEqual([]);
});

test('a field with a rule reads its whole row, for admins alone', async () => {
  const server = await (await guideProject(GUIDE, 'Add a field to a type')).start(['serve']);
  const admin = await server.signUpAdmin();
  expect(await admin.data('{ users { emailDomain } }')).toEqual({ users: [{ emailDomain: 'example.com' }] });
  expect((await server.guest.error('{ users { emailDomain } }')).code).toBe('UNAUTHENTICATED');
});

test.each([
  ['Express', []],
  ['Fastify', ['On Fastify']],
])('an existing application on %s keeps its Post and its DateTime', async (_adapter, more) => {
  const project = await guideProject('docs/existing-application.md', 'Mount the accounts', ...more);
  const server = await project.start([], { MAX_DEPTH: '5', LOG_LEVEL: 'warn' });
  expect(await server.guest.data('{ latestPost { title publishedAt } }')).toEqual({
    latestPost: { title: 'Hello', publishedAt: '1970-01-01T00:00:00.000Z' },
  });
  expect((await server.guest.error('{ greeting }')).code).toBe('UNAUTHENTICATED');

  const user = await server.signUp();
  const { body, headers } = await user.send('{ greeting }');
  expect(body.data).toEqual({ greeting: `Hello, ${user.email}` });
  expect(headers.uid).toBe(user.email);
  await server.printed(/does not apply MAX_DEPTH here/);
});
