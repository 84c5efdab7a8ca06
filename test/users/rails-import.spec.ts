import bcrypt from 'bcryptjs';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { BcryptPool } from '#app/auth/passwords/bcrypt-pool.js';
import { Database } from '#app/platform/database/database.js';
import { TableImport } from '#app/platform/files/rails/table-import.js';
import { RailsPostsTable } from '#app/posts/rails-posts.table.js';
import { DeviseUsersTable } from '#app/users/devise/devise-users.table.js';
import { useApp } from '../support/app.js';
import { airside, scratchFolder } from '../support/cli.js';
import { CONFIRM, CREATE_POST, LOGIN, LOGOUT, PASSWORD } from '../support/operations.js';

const PEPPER = 'pepper';
const app = useApp({ DEVISE_PEPPER: PEPPER });

const hash = (text) => bcrypt.hashSync(text, 4).replace('$2b$', '$2a$');
const tokenNamed = (name) => name.padEnd(22, '_');
const user = (id, more = {}) => ({
  id,
  email: `rails${id}@example.com`,
  encrypted_password: hash(PASSWORD + PEPPER),
  ...more,
});
const device = (id, token, client = `client${id}`) =>
  app.guest.with({ 'access-token': tokenNamed(token), client, uid: `rails${id}@example.com` });
const tokens = (id, more = {}) => ({
  [`client${id}`]: { token: hash(tokenNamed('current')), expiry: 2_428_000_000, ...more },
});

function csv(rows) {
  const columns = Object.keys(Object.assign({}, ...rows));
  const cell = (value) => (value == null ? '' : `"${String(value).replaceAll('"', '""')}"`);
  return [columns, ...rows.map((row) => columns.map((name) => cell(row[name])))].join('\n');
}

function fileOf(text) {
  const path = join(scratchFolder(), 'table');
  writeFileSync(path, text);
  return path;
}

async function load(text, { table = DeviseUsersTable, ...options } = {}) {
  const said = [];
  const run = new TableImport(app.nest.get(Database), app.nest.get(table), {
    ...options,
    say: (line) => said.push(line),
  });
  return { ...(await run.run(fileOf(text))), said };
}

describe('users', () => {
  test('keep their id, state and tracking, and new sign-ups get higher ids', async () => {
    const state = {
      confirmed_at: '2024-03-01 10:00:00.123456',
      sign_in_count: 7,
      current_sign_in_ip: '203.0.113.5',
      name: 'Mary Ann Lee',
    };
    const { said } = await load(
      csv([
        user(900, { ...state, email: ' Rails900@Example.com', admin: 't' }),
        user(901, { locked_at: new Date().toISOString() }),
      ]),
    );
    expect(said).toEqual(['Warning: these columns are not imported: "admin".']);
    const { me } = await (
      await app.logIn('rails900@example.com')
    ).data('{ me { id fullName role confirmedAt signInCount lastSignInIp } }');
    expect(me).toEqual({
      id: '900',
      fullName: 'Mary Ann Lee',
      role: 'USER',
      confirmedAt: '2024-03-01T10:00:00.123Z',
      signInCount: 8,
      lastSignInIp: '203.0.113.5',
    });
    expect((await app.guest.error(LOGIN, { email: 'rails901@example.com', password: PASSWORD })).reason).toBe(
      'INVALID_CREDENTIALS',
    );
    expect((await app.signUp()).id).toBe(902);
  });

  test('an old hash is upgraded at login, after which all of a long password counts', async () => {
    const long = `x${'長'.repeat(30)}`;
    await load(csv([user(10, { encrypted_password: hash(long + PEPPER) })]));
    await Promise.all([1, 2, 3].map(() => app.logIn('rails10@example.com', long)));
    expect((await app.sql('select password_hash from users where id = 10'))[0].password_hash).toMatch(
      /^hmac-sha256:/,
    );
    expect(
      (await app.guest.error(LOGIN, { email: 'rails10@example.com', password: `${long}!` })).reason,
    ).toBe('INVALID_CREDENTIALS');
    await app.logIn('rails10@example.com', long);
  });

  test('a pending confirmation link works, and a used one does not come back', async () => {
    await load(
      csv([
        user(20, { confirmation_token: 'pending' }),
        user(21, { confirmation_token: 'used', confirmed_at: '2024-01-01' }),
      ]),
    );
    expect((await app.guest.data(CONFIRM, { token: 'pending' })).confirm.authenticatable.email).toBe(
      'rails20@example.com',
    );
    expect((await app.guest.error(CONFIRM, { token: 'used' })).reason).toBe('INVALID_TOKEN');
  });

  test('a pending confirmation takes the Devise password as proof', async () => {
    await load(csv([user(22, { confirmation_token: 'proven', confirmed_at: null })]));
    const link = { token: 'proven', requireProof: true };
    expect((await app.guest.error(CONFIRM, link)).reason).toBe('PROOF_REQUIRED');
    await app.guest.data(CONFIRM, { ...link, password: PASSWORD });
  });

  test('counts at their column’s limit do not break a login', async () => {
    await load(csv([user(23, { sign_in_count: 2 ** 31 - 1 }), user(24, { failed_attempts: 2 ** 31 - 1 })]));
    const busy = await app.logIn('rails23@example.com');
    expect((await busy.data('{ me { signInCount } }')).me.signInCount).toBe(2 ** 31 - 1);
    expect((await app.guest.error(LOGIN, { email: 'rails24@example.com', password: 'wrong' })).reason).toBe(
      'INVALID_CREDENTIALS',
    );
  });

  test('an address or a phone is one in all its spellings', async () => {
    const rows = [
      user(25, {
        email: 'info@müller.example',
        phone: '\u202d+46 70 123',
        tokens: JSON.stringify(tokens(25)),
      }),
      user(26, { email: 'info@xn--mller-kva.example' }),
      user(27, { phone: '００４６70123' }),
    ];
    const rejections = [
      'Line 3 rejected: email "info@xn--mller-kva.example" belongs to user 25.',
      'Line 4 rejected: phone "004670123" belongs to user 25.',
    ];
    expect(await load(csv(rows))).toMatchObject({ imported: 1, said: rejections });
    expect(await load(csv(rows))).toMatchObject({ duplicates: 1, said: rejections });
    for (const uid of ['info@m%C3%BCller.example', 'info@müller.example', 'info@xn--mller-kva.example'])
      expect(await device(25, 'current').with({ uid }).isSignedIn()).toBe(true);
    for (const { email } of rows.slice(0, 2)) expect((await app.logIn(email)).id).toBe(25);
  });

  test.each([
    ['CSV', 30, (row) => csv([{ ...row, tokens: JSON.stringify(row.tokens) }])],
    [
      'double-encoded CSV',
      31,
      (row) => csv([{ ...row, tokens: JSON.stringify(JSON.stringify(row.tokens)) }]),
    ],
    ['psql’s JSON', 32, (row) => JSON.stringify([row])],
    [
      'SQLite’s JSON',
      33,
      (row) => JSON.stringify([{ ...row, tokens: JSON.stringify(JSON.stringify(row.tokens)) }]),
    ],
  ])('live device tokens come along from %s', async (_format, id, write) => {
    const expired = { old: { token: hash(tokenNamed('current')), expiry: 1_500_000_000 } };
    await load(write(user(id, { tokens: { ...tokens(id), ...expired } })));
    expect([
      await device(id, 'current').isSignedIn(),
      await device(id, 'current', 'old').isSignedIn(),
    ]).toEqual([true, false]);
  });

  test('a device token costs one bcrypt, even from parallel requests, and a logout survives a second import', async () => {
    const file = JSON.stringify([
      user(40, { tokens: tokens(40, { previous_token: hash(tokenNamed('previous')) }) }),
    ]);
    await load(file);
    expect(await device(40, 'previous').isSignedIn()).toBe(true);
    const { pool } = app.nest.get(BcryptPool);
    await Promise.all(Array.from({ length: 10 }, () => device(40, 'current').data('{ me { id } }')));
    const spent = pool.completed;
    expect(
      await Promise.all(['current', 'previous', 'wrong'].map((token) => device(40, token).isSignedIn())),
    ).toEqual([true, false, false]);
    expect(pool.completed).toBe(spent);
    await device(40, 'current').data(LOGOUT);
    expect(await load(file)).toMatchObject({ imported: 0, duplicates: 1 });
    expect(await device(40, 'current').isSignedIn()).toBe(false);
  });

  test('a flood of wrong guesses gets few bcrypts, and the owner still gets in', async () => {
    await load(JSON.stringify([user(50, { tokens: tokens(50) })]));
    const { pool } = app.nest.get(BcryptPool);
    const before = pool.completed;
    const errors = await Promise.all(
      Array.from({ length: 60 }, (_, n) => device(50, `wrong${n}`).error('{ me { id } }')),
    );
    expect(pool.completed - before).toBeLessThan(30);
    expect(new Set(errors.map(({ code }) => code))).toEqual(
      new Set(['UNAUTHENTICATED', 'SERVICE_UNAVAILABLE']),
    );
    expect(await device(50, 'current').isSignedIn()).toBe(true);
  });

  test('clashes and bad rows are reported by line, and overwrite nobody', async () => {
    await load(csv([user(60)]));
    const rows = [
      user(60, { email: 'intruder@example.com' }),
      user(61, { email: 'RAILS60@example.com' }),
      user(62),
      user(63, { email: 'rails62@example.com' }),
      user(64, { encrypted_password: 'plain' }),
      user(65, { tokens: '{broken' }),
      user(66, { locked_at: '2024-02-30 00:00:00' }),
      user(2 ** 31),
    ];
    const { said, ...counts } = await load(csv(rows));
    expect(counts).toEqual({ imported: 1, duplicates: 0, skipped: 0, rejected: 7 });
    expect(said.sort()).toEqual([
      'Line 2 rejected: id 60 belongs to "rails60@example.com".',
      'Line 3 rejected: email "rails60@example.com" belongs to user 60.',
      'Line 5 rejected: email "rails62@example.com" belongs to user 62.',
      'Line 6 rejected: encrypted_password is not a bcrypt hash.',
      'Line 7 rejected: tokens is not the JSON that graphql_devise writes.',
      expect.stringMatching(/^Line 8 rejected: locked_at "2024-02-30/),
      'Line 9 rejected: id "2147483648" is not a whole number up to 2147483647.',
    ]);
    expect((await app.logIn('rails60@example.com')).id).toBe(60);
  });

  test('the command has a dry run, JSON counts and exit codes', async () => {
    const path = fileOf(csv([user(70_000), user(70_001, { email: 'nobody' })]));
    const { code, stdout } = await airside(['users', 'import', path, '--json', '--dry-run'], app.environment);
    expect([code, JSON.parse(stdout)]).toEqual([2, { imported: 1, duplicates: 0, skipped: 0, rejected: 1 }]);
    expect(await app.sql('select 1 from users where id = 70000')).toEqual([]);
    expect((await app.signUp()).id).toBeLessThan(70_000);
    expect(await airside(['posts', 'import', path], app.environment)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('lacks user_id, title'),
    });
  });
});

test('posts keep their ids, dates and text; a second run adds nothing', async () => {
  await load(csv([user(80)]));
  const post = {
    id: 500,
    user_id: 80,
    title: 'NULL',
    body: ' Two\n"lines" ',
    created_at: '2020-05-01 08:00:00',
  };
  const file = csv([post, { ...post, id: 501, user_id: 81 }, { ...post, id: 502, title: 'x'.repeat(51) }]);
  const first = await load(file, { table: RailsPostsTable });
  expect(first.said.sort()).toEqual([
    'Line 4 rejected: there is no user 81; import the users first.',
    'Line 6 rejected: Title is too long (maximum is 50 characters).',
  ]);
  expect((await app.guest.data('{ post(id: 500) { title content createdAt } }')).post).toEqual({
    title: 'NULL',
    content: post.body,
    createdAt: '2020-05-01T08:00:00.000Z',
  });
  expect(await load(file, { table: RailsPostsTable })).toMatchObject({ imported: 0, duplicates: 1 });
  expect(
    (await (await app.signUp()).data(CREATE_POST, { input: { title: 'T', content: 'C' } })).postCreate.post
      .id,
  ).toBe('post_503');
});

test('a post never goes to someone who merely holds its author’s id', async () => {
  const local = await app.signUp();
  await load(csv([user(local.id), user(5000, { encrypted_password: 'plain' })]));
  expect((await app.signUp()).id).toBe(5001);
  const posts = csv([local.id, 5000].map((user_id, index) => ({ id: 600 + index, user_id, title: 'T' })));
  expect(await load(posts, { table: RailsPostsTable })).toMatchObject({ imported: 0, rejected: 2 });
});

test('junk in a side column does not cost a user', async () => {
  const junk = { phone: 'n/a', unconfirmed_email: 'half typed' };
  const rows = [
    user(90, { ...junk, tokens: [] }),
    user(91, { ...junk, tokens: { old: { expiry: 1 }, ...tokens(91, { previous_token: '' }) } }),
  ];
  expect(await load(JSON.stringify(rows))).toMatchObject({ imported: 2 });
  expect(await device(91, 'current').isSignedIn()).toBe(true);
});

test.each([
  'id\tuser_id\ttitle\tbody\n1\t80\ta\\nb\t\\N\n',
  ' id | user_id | title\n----+---------+------\n  1 |      80 | a    +\n',
])('psql output that alters values is refused: %j', async (text) => {
  await expect(load(text, { table: RailsPostsTable })).rejects.toThrow('csv header');
});
