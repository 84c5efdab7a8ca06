import { describe, expect, test } from 'vitest';
import { useApp } from '../support/app.js';
import { CREATE_POST, LOGIN, PASSWORD } from '../support/operations.js';

const UPDATE =
  'mutation ($input: UserUpdateInput!) { userUpdate(input: $input) { user { fullName firstName phone role } } }';
const DELETE = 'mutation ($input: UserDeleteInput!) { userDelete(input: $input) { deletedId } }';

describe('private fields', () => {
  const app = useApp();

  test('are null to others on every path, and shown to the user and admins', async () => {
    const owner = await app.signUp();
    await owner.data(UPDATE, { input: { phone: '555 0100' } });
    const { post } = (await owner.data(CREATE_POST, { input: { title: 'T', content: 'C' } })).postCreate;
    const everyPath = `fragment P on User { email phone role } {
      user(id: ${owner.id}) { ...P } users(id: ${owner.id}) { ...P }
      usersConnection(first: 1) { nodes { ...P } edges { node { ...P } } }
      node(id: "${owner.id}") { ...P } nodes(ids: ["${post.id}"]) { ... on Post { user { ...P } } }
      post(id: "${post.id}") { user { ...P posts { user { ...P } } } } posts { user { ...P } }
      postsConnection { nodes { user { ...P } } edges { node { user { ...P } } } }
    }`;
    const seenBy = async (client) =>
      JSON.stringify(await client.data(everyPath)).match(/"email":[^}]*?"role":[^,}]*/g);
    const hidden = Array(11).fill('"email":null,"phone":null,"role":null');
    const shown = Array(11).fill(`"email":"${owner.email}","phone":"555 0100","role":"USER"`);
    // Twice over, so that the compiled query is covered too.
    for (let round = 0; round < 2; round++) {
      expect(await seenBy(app.guest)).toEqual(hidden);
      expect(await seenBy(owner)).toEqual(shown);
      expect(await seenBy(await app.signUp())).toEqual(hidden);
      expect(await seenBy(await app.signUpAdmin())).toEqual(shown);
    }
  });

  test('a token is shown to its own session only, not even to admins', async () => {
    const [owner, admin] = [await app.signUp(), await app.signUpAdmin()];
    const query = `{ user(id: ${owner.id}) { authenticationToken } }`;
    expect((await owner.data(query)).user.authenticationToken).toBe(owner.credentials.accessToken);
    const { body } = await admin.send(query);
    expect(body).toMatchObject({
      data: { user: { authenticationToken: null } },
      errors: [{ extensions: { code: 'FORBIDDEN' } }],
    });
  });
});

describe('PUBLIC_EMAILS', () => {
  const app = useApp({ PUBLIC_EMAILS: 'true' });

  test('opens emails and nothing else', async () => {
    const { email } = await app.signUp();
    expect((await app.guest.data('{ users { email role } }')).users).toEqual([{ email, role: null }]);
  });
});

describe('changing users', () => {
  const app = useApp();

  test('of two admins who demote each other, one remains', async () => {
    const [one, other] = [await app.signUpAdmin(), await app.signUpAdmin()];
    await Promise.all([
      one.send(UPDATE, { input: { id: other.id, role: 'USER' } }),
      other.send(UPDATE, { input: { id: one.id, role: 'USER' } }),
    ]);
    const admins = await app.sql(`select id from users where role = 'ADMIN'`);
    expect(admins).toHaveLength(1);
    const last = admins[0].id === one.id ? one : other;
    expect((await last.error(UPDATE, { input: { role: 'USER' } })).reason).toBe('LAST_ADMIN');
    expect((await last.error(DELETE, { input: { currentPassword: PASSWORD } })).reason).toBe('LAST_ADMIN');
  });

  test('a field left out stays, and null clears it', async () => {
    const user = await app.signUp();
    await user.data(UPDATE, { input: { firstName: ' Ann ', lastName: 'Lee', phone: '555 0101' } });
    const { userUpdate } = await user.data(UPDATE, { input: { phone: null } });
    expect(userUpdate.user).toEqual({ fullName: 'Ann Lee', firstName: 'Ann', phone: null, role: 'USER' });
  });

  test('a user can change neither someone else nor their own role', async () => {
    const [user, other] = [await app.signUp(), await app.signUp()];
    expect((await user.error(UPDATE, { input: { id: other.id, firstName: 'X' } })).code).toBe('FORBIDDEN');
    expect((await user.error(UPDATE, { input: { role: 'ADMIN' } })).code).toBe('FORBIDDEN');
    expect((await user.error(DELETE, { input: { id: other.id, currentPassword: PASSWORD } })).code).toBe(
      'FORBIDDEN',
    );
  });

  test('a failed mutation leaves nothing for the next one to save', async () => {
    const [user, other] = [await app.signUp(), await app.signUp()];
    await other.data(UPDATE, { input: { phone: '555 0102' } });
    const { body } = await user.send(`mutation {
      a: userUpdate(input: { firstName: "Lost", phone: "555 0102" }) { user { id } }
      b: userUpdate(input: { lastName: "Kept" }) { user { fullName phone } }
    }`);
    expect(body.data).toEqual({ a: null, b: { user: { fullName: 'Kept', phone: null } } });
  });

  test('a user that an admin adds cannot sign in yet', async () => {
    const admin = await app.signUpAdmin();
    await admin.data('mutation { userCreate(input: { email: "added@example.com" }) { user { id } } }');
    expect((await app.guest.error(LOGIN, { email: 'added@example.com', password: '' })).reason).toBe(
      'INVALID_CREDENTIALS',
    );
  });

  test('deleting takes the password, and removes posts and sessions', async () => {
    const user = await app.signUp();
    await user.data(CREATE_POST, { input: { title: 'T', content: 'C' } });
    expect(await user.problems(DELETE, { input: { currentPassword: 'wrong' } })).toEqual([
      'currentPassword:WRONG_PASSWORD',
    ]);
    expect((await user.data(DELETE, { input: { currentPassword: PASSWORD } })).userDelete.deletedId).toBe(
      String(user.id),
    );
    expect(await user.isSignedIn()).toBe(false);
    expect(
      await app.sql(
        'select 1 from posts where user_id = $1 union select 1 from sessions where account_id = $1',
        [user.id],
      ),
    ).toEqual([]);
  });
});
