import { expect, test } from 'vitest';
import { PASSWORD } from '../support/operations.js';
import { guideProject } from './guide.js';

test('a column is registered, updated, read and imported', async () => {
  const project = await guideProject('docs/custom-accounts.md', 'Add a column to the user');
  project.write({ 'users.csv': 'id,email,encrypted_password,company\n7,rails@example.com,,Basecamp\n' });
  expect((await project.run('node', ['dist/main.js', 'users', 'import', 'users.csv'])).code).toBe(0);

  const server = await project.start(['serve']);
  await server.guest.data(`mutation {
    userRegister(email: "ada@example.com", password: "${PASSWORD}", passwordConfirmation: "${PASSWORD}", company: "Acme") {
      __typename
    }
  }`);
  const ada = await server.logIn('ada@example.com');
  expect(await ada.data('{ greeting me { seats } }')).toEqual({ greeting: 'Hello, Acme', me: { seats: 1 } });
  await ada.data('mutation { userUpdate(input: { company: "Initech" }) { __typename } }');
  expect((await server.guest.data('{ users { company seats } }')).users).toEqual([
    { company: 'Basecamp', seats: null },
    { company: 'Initech', seats: null },
  ]);
});

test('a role is given by an operator, and opens its operation', async () => {
  const project = await guideProject('docs/custom-accounts.md', 'Add a role');
  const create = `echo '${PASSWORD}' | node dist/main.js users create --email ed@example.com --password-stdin --role EDITOR`;
  expect((await project.run('sh', ['-c', create])).code).toBe(0);

  const server = await project.start(['serve']);
  const editor = await server.logIn('ed@example.com');
  expect(await editor.data('{ desk me { role } }')).toEqual({ desk: 'Drafts', me: { role: 'EDITOR' } });
  expect((await (await server.signUp()).error('{ desk }')).code).toBe('FORBIDDEN');
});
