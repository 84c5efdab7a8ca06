// Programs written against release 0.1.0 compile and run, unchanged, on today's tarball.
import { expect, test } from 'vitest';
import { released } from '../release/release.js';
import { newEmail } from '../support/app.js';
import { CREDENTIALS, PASSWORD } from '../support/operations.js';
import { useSmtp } from '../support/smtp.js';
import { guideFiles, projectWith } from './guide.js';
import { expectNotesToWork } from './notes.js';

const smtp = useSmtp();
const NOTES_FILES = guideFiles('test/release/0.1.0/extending.md', 'Add your own module');
const PROGRAMS = [...released('extending.md').matchAll(/^```ts\n(.*?)^```/gms)].map(([, code]) => code);
const [, , GUARD_OPTIONS, ADMIN_KIND] = PROGRAMS;

const projectOf = (main) =>
  projectWith({ 'tsconfig.json': NOTES_FILES['tsconfig.json'], 'src/main.ts': main });

test('the guide has no program but those below', () => {
  expect(PROGRAMS).toEqual([
    NOTES_FILES['src/notes.ts'],
    NOTES_FILES['src/main.ts'],
    GUARD_OPTIONS,
    ADMIN_KIND,
  ]);
});

test('the notes module', async () => {
  const project = await projectWith(NOTES_FILES);
  await expectNotesToWork(await project.start(['serve']));
});

test("the guard's options", async () => {
  // The guide leaves the imports out.
  const imports = "import { runCli } from 'airside';\nimport { GraphQLError } from 'graphql';\n";
  const project = await projectOf(imports + GUARD_OPTIONS);
  const server = await project.start(['serve']);
  expect(await server.guest.error('{ me { id } }')).toMatchObject({
    message: 'Sign in for me',
    code: 'SIGN_IN',
  });
  expect(await (await server.signUp()).isSignedIn()).toBe(true);
});

test('a kind of account', async () => {
  const project = await projectOf(ADMIN_KIND);
  const server = await project.start(['serve']);
  const { email } = await server.signUp();
  await server.sql(`insert into admins (email, password_hash, confirmed_at, created_at, updated_at)
    select email, password_hash, now(), now(), now() from users`);

  const atRoute = server.guest.at('/admin_auth');
  const account = `email: "${email}", password: "${PASSWORD}"`;
  const { adminLogin } = await atRoute.data(`mutation { adminLogin(${account}) { ${CREDENTIALS} } }`);
  const admin = atRoute.bearer(adminLogin.credentials.accessToken);
  expect(await admin.at('/graphql').isSignedIn()).toBe(false);
  expect(await admin.data('mutation { adminLogout { authenticatable { email } } }')).toEqual({
    adminLogout: { authenticatable: { email } },
  });
  const skipped = await atRoute.error(`mutation { adminRegister(${account}) { __typename } }`);
  expect(skipped.message).toContain('Cannot query field "adminRegister"');
});

test('a program that uses the other exports', async () => {
  const project = await projectOf(released('uses-exports.ts'));
  const server = await project.start(['listen'], { SMTP_URL: smtp.url, LOG_LEVEL: 'debug' });
  const { guest } = server;

  const email = newEmail();
  const account = `email: "${email}", password: "${PASSWORD}"`;
  const joined = await guest.send(`mutation { join(${account}) { authenticatable { firstName email } } }`);
  expect(joined.body).toEqual({ data: { join: { authenticatable: { firstName: 'Joined', email } } } });
  expect(joined.headers.uid).toBe(email);
  const { enter } = await guest.data(`mutation { enter(${account}) { ${CREDENTIALS} } }`);
  const user = guest.bearer(enter.credentials.accessToken);

  await user.data('mutation { mailMe }');
  await smtp.next(email, /password/i);
  const admin = await server.signUpAdmin();
  expect((await admin.error('mutation { mailMe }')).code).toBe('FORBIDDEN');
  expect((await user.error('{ userIds }')).code).toBe('FORBIDDEN');
  expect(await user.data('mutation { leave }')).toEqual({ leave: true });
  expect(await admin.data('{ userIds }')).toEqual({ userIds: [admin.id] });

  const echoed = await guest.with({ 'x-echo': 'hello' }).send('{ echo }');
  expect(echoed.body).toEqual({ data: { echo: `POST ${server.environment.PUBLIC_URL}` } });
  expect(echoed.headers['x-echo']).toBe('hello');
  await expect.poll(server.output).toContain('Echo');

  const failing = (how) => `{ fail(how: "${how}") }`;
  expect((await guest.error(failing('forbidden'))).code).toBe('FORBIDDEN');
  expect((await guest.error(failing('notFound'))).code).toBe('NOT_FOUND');
  expect(await guest.error(failing('limited'))).toMatchObject({ code: 'RATE_LIMITED', retryAfter: 5 });
  expect(await guest.problems(failing('invalidField'))).toEqual(['how:TAKEN']);
  expect(await guest.problems(failing('several'))).toEqual(['a:TAKEN', 'b:TOO_LONG', 'c:OUT_OF_RANGE']);

  expect(await project.run('node', ['dist/main.js', 'count'])).toEqual({
    code: 0,
    output: '1 by withApp\n1 by createServices\n',
  });
});
