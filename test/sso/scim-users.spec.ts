import { describe, expect, test, vi } from 'vitest';
import { Database } from '#app/platform/database/database.js';
import { useApp } from '../support/app.js';
import { WITH_MEMBERS } from '../support/members.js';
import {
  addressAt,
  ENTERPRISE_SCHEMA,
  ScimClient,
  scimError,
  scimProvider,
  USER_SCHEMA,
} from '../support/scim.js';
import { useProviderFiles } from '../support/sso.js';

const PROVIDERS = [
  scimProvider('acme', { domains: ['acme.example', 'müller.example'] }),
  scimProvider('globex'),
  scimProvider('paged'),
  scimProvider('club', { kind: 'member', domains: ['club.example', 'acme.example'] }),
];
const app = useApp({ SSO_FILE: useProviderFiles()(PROVIDERS) }, WITH_MEMBERS);
const [acme, globex, paged, club] = PROVIDERS.map(({ id }) => new ScimClient(app, id));

const work = (value) => [{ value, type: 'work', primary: true }];
const rowOf = async ({ id }) => (await app.sql('select * from users where id = $1', [id]))[0];

test('Okta’s way: probe, search, create, then read and put back', async () => {
  expect((await acme.get('/Users', { startIndex: 1, count: 2 })).body).toEqual({
    schemas: ['urn:ietf:params:scim:api:messages:2.0:ListResponse'],
    totalResults: 0,
    startIndex: 1,
    itemsPerPage: 0,
    Resources: [],
  });
  const userName = addressAt();
  const kept = {
    userName,
    name: { givenName: 'Ada', familyName: 'Byron' },
    emails: work(userName),
    externalId: '00u1',
    active: true,
  };
  const {
    status,
    headers,
    body: user,
  } = await acme.post({ ...kept, displayName: 'Ada', groups: [], password: 'a placeholder' });
  const location = `https://airside.example/scim/v2/Users/${user.id}`;
  const moment = expect.stringMatching(/^\d{4}-.+Z$/);
  expect([status, headers.location]).toEqual([201, location]);
  expect(user).toEqual({
    ...kept,
    schemas: [USER_SCHEMA],
    id: expect.any(String),
    meta: { resourceType: 'User', created: moment, lastModified: moment, location },
  });
  expect(await rowOf(user)).toMatchObject({
    password_hash: null,
    confirmed_at: expect.any(Date),
    role: 'USER',
  });
  expect(await app.sql('select from mail_jobs')).toEqual([]);
  expect(await acme.search(`userName eq "${userName}"`)).toEqual([user.id]);

  expect((await acme.put(user, user)).body).toEqual(user);
  const moved = addressAt();
  const { body } = await acme.put(user, {
    userName: moved,
    emails: work(moved),
    name: { givenName: 'Augusta' },
  });
  expect(body).not.toHaveProperty('externalId');
  expect(await rowOf(user)).toMatchObject({ email: moved, first_name: 'Augusta', last_name: null });
});

test('Entra’s way: a userName that is no address, and its spellings of PATCH', async () => {
  const user = await acme.create({
    userName: 'Émile_Z@tenant.onmicrosoft.example',
    emails: [
      { type: 'other', value: 'emile@home.example' },
      { type: 'work', value: 'Emile@Acme.example' },
    ],
    roles: [{ value: 'ADMIN' }],
    [ENTERPRISE_SCHEMA]: { department: 'Letters' },
  });
  expect(user).toMatchObject({
    userName: 'Émile_Z@tenant.onmicrosoft.example',
    emails: work('Emile@Acme.example'),
  });
  expect(await acme.search('username EQ "éMILE_z@tenant.onmicrosoft.example"')).toEqual([user.id]);
  expect(await acme.search('userName eq "emile@acme.example"')).toEqual([]);

  const { body } = await acme.patch(
    user,
    { op: 'Replace', path: 'emails[type eq "work"].value', value: 'zola@acme.example' },
    { op: 'Add', path: 'emails[type eq "other"].Value', value: 'zola@home.example' },
    { op: 'Add', path: 'emails', value: [{ type: 'home', value: 'zola@home.example' }] },
    { op: 'Add', path: `${USER_SCHEMA}:name.familyName`, value: 'Zola' },
    { op: 'Add', path: `${ENTERPRISE_SCHEMA}:manager`, value: [{ value: '7' }] },
    { op: 'Add', path: 'phoneNumbers[type eq "mobile"].value', value: '555' },
    { op: 'replace', value: { 'name.givenName': 'Émile', externalId: 'ez', title: 'Author' } },
    { op: 'Replace', path: 'userName', value: 'zola' },
  );
  expect(body).toMatchObject({
    userName: 'zola',
    externalId: 'ez',
    name: { givenName: 'Émile', familyName: 'Zola' },
  });
  expect(await rowOf(user)).toMatchObject({ email: 'zola@acme.example', role: 'USER', phone: null });

  const removals = ['name.givenName', 'externalId', 'emails[type eq "work"]'].map((path) => ({
    op: 'Remove',
    path,
  }));
  const { name, externalId, emails } = (await acme.patch(user, ...removals)).body;
  expect([name, externalId, emails]).toEqual([{ familyName: 'Zola' }, undefined, work('zola@acme.example')]);
});

test('the address follows userName only for a provider that sends no emails', async () => {
  const [first, second, third] = [addressAt(), addressAt(), addressAt()];
  const bare = await acme.create();
  expect((await acme.replace(bare, { userName: first })).body.emails).toEqual(work(first));
  const full = await acme.create({ userName: second, emails: work(second) });
  expect((await acme.replace(full, { userName: third })).body.emails).toEqual(work(second));
});

test('a userName or an address is taken in any case, also by parallel requests', async () => {
  const [user, other] = [await acme.create(), await acme.create()];
  const taken = scimError(409, 'uniqueness');
  expect(await acme.post({ userName: user.userName.toUpperCase(), emails: work(addressAt()) })).toMatchObject(
    taken,
  );
  expect(await acme.post({ userName: 'another', emails: work(user.userName) })).toMatchObject(taken);
  expect(await acme.replace(other, { userName: user.userName })).toMatchObject(taken);
  expect(await acme.replace(other, { emails: work(user.userName) })).toMatchObject(taken);

  const email = addressAt();
  for (const attributes of [
    () => ({ userName: 'rival', emails: work(addressAt()) }),
    (n) => ({ userName: `rival ${n}`, emails: work(email) }),
  ]) {
    const answers = await Promise.all([1, 2, 3].map((n) => acme.post(attributes(n))));
    expect(answers.map(({ status }) => status).sort()).toEqual([201, 409, 409]);
  }
});

test.each([
  ['invalidValue', { op: 'replace', path: 'userName', value: 'a\0b' }],
  ['invalidValue', { op: 'replace', path: 'externalId', value: 'x'.repeat(257) }],
  ['invalidValue', { op: 'replace', path: 'active', value: 'perhaps' }],
  ['invalidValue', { op: 'replace', path: 'emails', value: work('two words@acme.example') }],
  ['invalidValue', { op: 'replace', path: 'name', value: 'Ada' }],
  ['invalidValue', { op: 'remove', path: 'userName' }],
  ['invalidValue', { op: 'add', path: 'externalId' }],
  ['invalidPath', { op: 'add', path: '__proto__.polluted', value: 1 }],
  ['invalidPath', { op: 'add', path: 'constructor.prototype.polluted', value: 1 }],
  ['invalidFilter', { op: 'add', path: 'emails[type ne "work"].value', value: 'a@acme.example' }],
  ['invalidSyntax', { op: 'move', path: 'externalId', value: 'a' }],
  ['noTarget', { op: 'remove' }],
])('a PATCH with a fault changes nothing: %s for %j', async (scimType, operation) => {
  const user = await acme.create();
  const answer = await acme.patch(user, { op: 'add', path: 'name.givenName', value: 'Ada' }, operation);
  expect(answer).toMatchObject(scimError(400, scimType));
  expect(await acme.read(user)).toEqual(user);
});

test('keys that name a prototype are dropped like other unknown ones', async () => {
  const value = JSON.parse('{"__proto__":{"polluted":1,"active":false},"name":{"__proto__":{"polluted":1}}}');
  expect((await acme.replace(await acme.create(), value)).body.active).toBe(true);
  expect('polluted' in {}).toBe(false);
});

describe('a provider’s reach', () => {
  test('other domains are not found, listed or changed', async () => {
    const outsiders = [
      await globex.create(),
      await app.signUp(addressAt('sub.acme.example')),
      await app.signUp(addressAt('notacme.example')),
    ];
    for (const user of outsiders) {
      const answers = [
        acme.get(`/Users/${user.id}`),
        acme.put(user, { userName: addressAt() }),
        acme.replace(user, { active: false }),
        acme.delete(user),
      ];
      for (const answer of await Promise.all(answers)) expect(answer).toMatchObject(scimError(404));
      expect(await acme.search(`id eq "${user.id}"`)).toEqual([]);
      expect(await acme.search(`userName eq "${user.userName ?? user.email}"`)).toEqual([]);
      expect(await acme.search('')).not.toContain(String(user.id));
    }
    expect(await app.sql('select from disabled_accounts')).toEqual([]);
  });

  test('no user is made at, or moved to, another domain, and the answer does not say who is there', async () => {
    const user = await acme.create();
    for (const email of [(await globex.create()).userName, addressAt('globex.example'), 'acme.example']) {
      const answers = [
        await acme.post({ userName: email }),
        await acme.replace(user, { userName: email }),
        await acme.replace(user, { emails: work(email) }),
      ];
      for (const answer of answers) expect(answer).toMatchObject(scimError(400, 'invalidValue'));
    }
  });

  test('two providers can use the same userName and externalId', async () => {
    const names = { userName: 'shared', externalId: 'shared' };
    const ours = await acme.create({ ...names, emails: work(addressAt()) });
    await globex.create({ ...names, emails: work(addressAt('globex.example')) });
    expect(await acme.search('userName eq "shared"')).toEqual([ours.id]);
    expect(await acme.search('externalId eq "shared"')).toEqual([ours.id]);
  });

  test('a domain is the same in Unicode and in punycode', async () => {
    const user = await acme.create({ userName: 'Jörg@Müller.example' });
    expect(await acme.search('userName eq "jörg@xn--mller-kva.example"')).toEqual([user.id]);
    await app.sql(`update users set email = 'jörg@müller.example' where id = $1`, [user.id]);
    expect((await acme.replace(user, { active: false })).body.active).toBe(false);
    await acme.replace(user, { active: true });
  });

  test('the token picks the kind of account, which may have no names', async () => {
    const user = await acme.create();
    const member = await club.create({ userName: user.userName, name: { givenName: 'Ada' } });
    expect(member).not.toHaveProperty('name');
    expect(await app.sql('select email, plan from members')).toEqual([
      { email: user.userName, plan: 'free' },
    ]);
    expect((await club.put(member, { userName: user.userName, active: false })).body.active).toBe(false);
    expect(await app.sql('select kind from disabled_accounts')).toEqual([{ kind: 'member' }]);
    expect(await club.search('')).toEqual([member.id]);
  });
});

describe('lists', () => {
  test('filters', async () => {
    const email = addressAt();
    const { id } = await acme.create({
      userName: 'O"Neil (and) [co]',
      externalId: 'Ext-1',
      emails: work(email),
    });
    const matching = [
      String.raw`userName eq "o\"neil (and) [co]"`,
      'externalId eq Ext-1',
      `${USER_SCHEMA}:externalId eq "Ext-1"`,
      `emails.value eq "${email.toUpperCase()}"`,
      `emails[type eq "work"].value eq "${email}"`,
      `emails[type eq "work" and value eq "${email}"]`,
      `(id eq "${id}") AND (active eq true and externalId eq "Ext-1")`,
    ];
    for (const filter of matching) expect(await acme.search(filter), filter).toEqual([id]);
    const missing = [
      'externalId eq "ext-1"',
      'userName eq "%"',
      'id eq "99999999999"',
      `id eq "${id}" and active eq false`,
      `id eq "${id}" and manager eq "7"`,
      `emails[type eq "home"].value eq "${email}"`,
    ];
    for (const filter of missing) expect(await acme.search(filter), filter).toEqual([]);
  });

  test.each([
    'userName co "a"',
    'userName pr',
    'userName',
    'userName eq',
    'userName eq "a',
    '(id eq "1"',
    'id eq "1" and',
    'id eq "1" or id eq "2"',
    'not (id eq "1")',
    'title eq "a"',
    'active eq 3',
    String.raw`userName eq "\u0000"`,
  ])('the filter %s is refused', async (filter) => {
    expect(await acme.get('/Users', { filter })).toMatchObject(scimError(400, 'invalidFilter'));
  });

  test('pages', async () => {
    await app.sql(`insert into users (email, role, created_at, updated_at)
      select n || '@paged.example', 'USER', now(), now() from generate_series(1, 250) n`);
    const page = async (query) => {
      const { totalResults, startIndex, itemsPerPage, Resources } = (await paged.get('/Users', query)).body;
      return [totalResults, startIndex, itemsPerPage, Resources[0]?.userName];
    };
    expect(await page({})).toEqual([250, 1, 100, '1@paged.example']);
    expect(await page({ startIndex: 201 })).toEqual([250, 201, 50, '201@paged.example']);
    expect(await page({ startIndex: -3, count: 9999 })).toEqual([250, 1, 200, '1@paged.example']);
    expect(await page({ count: -1 })).toEqual([250, 1, 0, undefined]);
    expect(await page({ startIndex: '9'.repeat(30) })).toEqual([250, Number.MAX_SAFE_INTEGER, 0, undefined]);
    expect(await paged.get('/Users', { count: 'ten' })).toMatchObject(scimError(400, 'invalidValue'));
  });

  test('a look-up in a large table uses indexes', async () => {
    await app.sql(`with made as (
        insert into users (email, role, created_at, updated_at)
        select n || '@globex.example', 'USER', now(), now() from generate_series(1, 5000) n returning id)
      insert into scim_users select 'user', id, 'globex', id, id, id, null, 'active' from made; analyze`);
    const reads = vi.spyOn(app.nest.get(Database), 'rows');
    for (const name of ['userName', 'externalId', 'emails.value']) await globex.search(`${name} eq "4000"`);
    const queries = reads.mock.calls
      .map(([query]) => query)
      .filter(({ text }) => text.includes('scim_users'));
    reads.mockRestore();
    expect(queries).toHaveLength(3);
    for (const { text, values } of queries)
      expect(JSON.stringify(await app.sql(`explain ${text}`, values))).not.toMatch(
        /Seq Scan on (scim_)?users/,
      );
  });

  test('attributes and excludedAttributes', async () => {
    const { id, schemas, userName } = await acme.create({ name: { givenName: 'Ada', familyName: 'Byron' } });
    const read = async (query) => (await acme.get(`/Users/${id}`, query)).body;
    expect(await read({ attributes: 'NAME.givenName, emails.value' })).toEqual({
      id,
      schemas,
      name: { givenName: 'Ada' },
      emails: [{ value: userName }],
    });
    expect(await read({ excludedAttributes: 'id,meta,emails,name' })).toEqual({
      id,
      schemas,
      userName,
      active: true,
    });
  });
});

test('no filter or PATCH, however it is put together, fails the server', async () => {
  let seed = 14;
  const pick = (choices) => choices[(seed = (seed * 48271) % 2147483647) % choices.length];
  const paths = [
    'id',
    'userName',
    'externalId',
    'active',
    'name',
    'name.givenName',
    'emails',
    'emails.value',
    'emails[type eq "work"].value',
    'emails[value eq "\0"]',
    'emails[',
    '__proto__',
    'toString',
    `${USER_SCHEMA}:`,
    '',
  ];
  const texts = [
    'a@acme.example',
    '@acme.example',
    'False',
    '',
    ' ',
    '\0',
    '\ud800',
    "'",
    '\\',
    '$1',
    '?',
    '2147483648',
    `${'é'.repeat(240)}@acme.example`,
  ];
  const scalar = () => pick([...texts, null, true, 1e99]);
  const value = () =>
    pick([scalar, scalar, () => [value()], () => ({ value: value() }), () => ({ [pick(paths)]: value() })])();
  const term = () =>
    `${pick(paths)} ${pick(['eq', 'eq', 'eq', '('])} ${pick([JSON.stringify, String])(scalar())}`;

  const user = await acme.create();
  const statuses = new Set();
  for (let round = 0; round < 100; round++) {
    const filter = pick([term, term, () => `${term()} and ${term()}`])();
    const operation = {
      op: pick(['add', 'Replace', 'replace', 'remove']),
      path: pick([...paths, undefined, 3]),
      value: value(),
    };
    for (const { status } of await Promise.all([
      acme.get('/Users', { filter }),
      acme.patch(user, operation),
    ])) {
      expect(status, JSON.stringify({ filter, operation })).toBeLessThan(500);
      statuses.add(status);
    }
  }
  expect([...statuses]).toEqual(expect.arrayContaining([200, 400]));
});
