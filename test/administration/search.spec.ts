import { beforeAll, describe, expect, test } from 'vitest';
import { OperationRunner } from '#app/platform/graphql/execution/operation-runner.js';
import { newEmail, startApp, useApp } from '../support/app.js';
import { CREATE_POST, PASSWORD, REGISTER } from '../support/operations.js';
import { enrolTotp, signUpConfirmed } from '../support/second-factors.js';
import { statementsDuring } from '../support/statements.js';
import { act, SEARCH } from './operations.js';

const app = useApp();
const PEOPLE = [
  ['ada@analytical.test', 'Ada', 'Lovelace'],
  ['emile@xn--mller-kva.test', 'Émile', 'Weiß'],
  ['under_score@signs.test', '100%', 'back\\slash [x]'],
  ['nikos@signs.test', null, 'Νικος'],
];
const [ADA, EMILE, SIGNS, NIKOS] = PEOPLE.map(([email]) => email);
let admin;
beforeAll(async () => {
  admin = await app.signUpAdmin();
  // Under this collation, PostgreSQL knows the case of ASCII letters only.
  await app.sql(
    'alter table users alter first_name type text collate "C", alter last_name type text collate "C"',
  );
  for (const person of PEOPLE)
    await app.sql(
      'insert into users (email, first_name, last_name, role, created_at, updated_at) values ($1, $2, $3, $4, now(), now())',
      [...person, 'USER'],
    );
});

const emailsOf = ({ nodes }) => nodes.map(({ email }) => email);

describe('userSearch', () => {
  test.each([
    ['ANALYT', [ADA]],
    ['love', [ADA]],
    [' ada LOVE ', [ADA]],
    ['éMILE WEIß', [EMILE]],
    ['E\u0301mile', [EMILE]],
    ['@Müller.test', [EMILE]],
    ['ΝΙΚΟΣ', [NIKOS]],
    ['%', [SIGNS]],
    ['_', [SIGNS]],
    ['\\', [SIGNS]],
    ['[x]', [SIGNS]],
    ['a.a', []],
    [`***=(?i)^'"|$`, []],
    ['😀', []],
  ])('finds %j', async (text, emails) => {
    const { found } = await admin.data(SEARCH, { text });
    expect(emailsOf(found)).toEqual(emails);
    expect(found.totalCount).toBe(emails.length);
  });

  test('pages, and counts the matches of all pages', async () => {
    const first = (await admin.data(SEARCH, { text: '.test', first: 3 })).found;
    const rest = (await admin.data(SEARCH, { text: '.test', after: first.pageInfo.endCursor })).found;
    expect([emailsOf(first), emailsOf(rest)]).toEqual([[ADA, EMILE, SIGNS], [NIKOS]]);
    expect([first.totalCount, rest.totalCount, rest.pageInfo.hasNextPage]).toEqual([4, 4, false]);
  });

  test('filters by state', async () => {
    const [ada] = await app.sql('select id from users where email = $1', [ADA]);
    await act(admin, 'disable', ada);
    await app.sql(`insert into disabled_accounts values ('member', $1, now())`, [ada.id + 1]);
    expect((await admin.data(SEARCH, { disabled: true })).found).toMatchObject({
      totalCount: 1,
      nodes: [{ email: ADA }],
    });
    const { found } = await admin.data(SEARCH, { disabled: false, text: '.test' });
    expect(emailsOf(found)).toEqual([EMILE, SIGNS, NIKOS]);
  });

  test('names what is wrong with its arguments', async () => {
    expect(await admin.problems(SEARCH, { text: 'a'.repeat(300) })).toEqual(['text:TOO_LONG']);
    expect(await admin.problems(SEARCH, { text: 'a\0' })).toEqual(['text:UNSTORABLE_TEXT']);
    expect(await admin.problems(SEARCH, { after: 'nonsense' })).toEqual(['after:INVALID_CURSOR']);
  });
});

describe('disabledAt, sessions and secondFactors', () => {
  const FIELDS =
    'disabledAt sessions { client current } secondFactors { totp recoveryCodesLeft passkeys required }';

  test('are null to others on every path, and shown to the user and admins', async () => {
    const user = await enrolTotp(await signUpConfirmed(app));
    await user.data(CREATE_POST, { input: { title: 'Mine', content: 'Text' } });
    const query = `{
      user(id: ${user.id}) { ${FIELDS} }
      users(id: ${user.id}) { ${FIELDS} }
      node(id: "${user.id}") { ... on User { ${FIELDS} } }
      posts(userId: ${user.id}) { user { ${FIELDS} } }
    }`;
    const seenBy = async (client) => {
      const data = await client.data(query);
      return [data.user, data.users[0], data.node, data.posts[0].user];
    };
    const shown = (current) => ({
      disabledAt: null,
      sessions: [{ client: user.credentials.client, current }],
      secondFactors: {
        totp: true,
        recoveryCodesLeft: user.recoveryCodes.length,
        passkeys: 0,
        required: false,
      },
    });
    expect(await seenBy(user)).toEqual(Array(4).fill(shown(true)));
    expect(await seenBy(admin)).toEqual(Array(4).fill(shown(false)));

    await act(admin, 'disable', user);
    const hidden = { disabledAt: null, sessions: null, secondFactors: null };
    for (const other of [app.guest, await app.signUp()])
      expect(await seenBy(other)).toEqual(Array(4).fill(hidden));
  });

  test('are fresh after each mutation of a document', async () => {
    const { id } = await app.signUp();
    const step = (name) => `${name}(input: { id: ${id} }) { user { disabledAt sessions { current } } }`;
    expect(await admin.data(`mutation { ${['userUnlock', 'userDisable', 'userEnable'].map(step)} }`)).toEqual(
      {
        userUnlock: { user: { disabledAt: null, sessions: [{ current: false }] } },
        userDisable: { user: { disabledAt: expect.any(String), sessions: [] } },
        userEnable: { user: { disabledAt: null, sessions: [] } },
      },
    );
  });

  test('do not tell a stand-in for a taken address from a new account', async () => {
    const settings = { ...app.environment, AUTH_CONFIRMATION: 'required', AUTH_STRICT: 'true' };
    const strict = await startApp({ ...settings, AUTH_SECOND_FACTOR: 'everyone' });
    const holder = await enrolTotp(await signUpConfirmed(app));
    const register = REGISTER.replace('{ id email }', `{ ${FIELDS} }`);
    const [taken, free] = await Promise.all(
      [holder.email, newEmail()].map((email) => strict.guest.data(register, { email, password: PASSWORD })),
    );
    expect(taken).toEqual(free);
    expect(free.userRegister.authenticatable.secondFactors).toMatchObject({ totp: false, required: true });
  });

  test('leave out an expired session', async () => {
    const { id } = await app.signUp();
    await app.sql('update sessions set expires_at = now() where account_id = $1', [id]);
    expect(await admin.data(`{ user(id: ${id}) { sessions { client } } }`)).toEqual({
      user: { sessions: [] },
    });
  });

  test('take one statement each for a whole list, and none unless they are selected and shown', async () => {
    const count = (client, query) => statementsDuring(app, () => client.data(query));
    const plain = await count(admin, '{ userSearch { nodes { id } } }');
    expect(await count(admin, `{ userSearch { nodes { ${FIELDS} } } }`)).toBe(plain + 3);
    expect(await count(app.guest, `{ users { ${FIELDS} } }`)).toBe(1);
    expect(await count(admin, '{ me { id email } }')).toBe(1);
  });

  test('do not keep `me` from being compiled', async () => {
    const { compiled } = app.nest.get(OperationRunner).executor;
    const query = `{ me { ${FIELDS} } }`;
    const expected = await admin.data(query);
    await expect
      .poll(async () => (await admin.data(query), [...compiled.keys()].map(({ loc }) => loc.source.body)))
      .toContain(query);
    expect(await admin.data(query)).toEqual(expected);
  });
});
