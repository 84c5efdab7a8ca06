import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Database } from '#app/platform/database/database.js';
import { TableImport } from '#app/platform/files/rails/table-import.js';
import { DeviseUsersTable } from '#app/users/devise/devise-users.table.js';
import { UsersService } from '#app/users/users.service.js';
import { newEmail, startApp, useApp } from '../support/app.js';
import { scratchFolder } from '../support/cli.js';
import { PASSWORD } from '../support/operations.js';
import { WITH_EMPLOYEES, WITH_TENANTS } from './employees.js';

const app = useApp({}, WITH_EMPLOYEES);

/** Each row is an id, and then the cells of `columns`. */
async function load(columns, rows, { server = app, dryRun = false } = {}) {
  const lines = rows.map(([id, cells]) => `${id},rails${id}@example.com,,${cells}`);
  const path = join(scratchFolder(), 'users.csv');
  writeFileSync(path, [`id,email,encrypted_password,${columns}`, ...lines].join('\n'));
  const said = [];
  const options = { dryRun, say: (line) => said.push(line) };
  const run = new TableImport(server.nest.get(Database), server.nest.get(DeviseUsersTable), options);
  return { ...(await run.run(path)), said };
}

test('cells fill the added columns, and empty ones are null or the default', async () => {
  const columns = 'company,seats,newsletter,hired_at,plan,preferences,otp_secret';
  const rows = [
    [101, 'Acme,3,t,2020-02-03 04:05:06,Paid,"{""a"":1}",s3cret'],
    [102, ',,,,,,'],
  ];
  expect(await load(columns, rows)).toMatchObject({ imported: 2, said: [] });
  expect(await app.sql(`select ${columns} from users where id in (101, 102) order by id`)).toEqual([
    {
      company: 'Acme',
      seats: 3,
      newsletter: true,
      hired_at: new Date('2020-02-03T04:05:06Z'),
      plan: 'paid',
      preferences: { a: 1 },
      otp_secret: 's3cret',
    },
    {
      company: null,
      seats: 1,
      newsletter: false,
      hired_at: null,
      plan: null,
      preferences: null,
      otp_secret: null,
    },
  ]);
});

test.each([true, false])(
  'a bad cell or a broken constraint costs only its row (dry run: %s)',
  async (dryRun) => {
    const rows = [
      [201, 'ada,1,f,,,'],
      [202, 'b,many,f,,,'],
      [203, 'c,1,perhaps,,,'],
      [204, 'd,1,f,soon,,'],
      [205, 'ada,1,f,,,'],
      [206, 'e,0,f,,,'],
      [207, `f,1,f,,${'x'.repeat(21)},`],
      [208, 'g,1,f,,,999'],
      [209, 'h,1,f,,,201'],
    ];
    const { said, ...counts } = await load('handle,seats,newsletter,hired_at,company,mentor_id', rows, {
      dryRun,
    });
    expect(counts).toMatchObject({ imported: 2, rejected: 7 });
    expect(said).toEqual([
      'Line 3 rejected: seats "many" is not a whole number.',
      'Line 4 rejected: newsletter "perhaps" is neither true nor false.',
      expect.stringContaining('Line 5 rejected: hired_at "soon"'),
      'Line 6 rejected: handle "ada" is taken.',
      'Line 7 rejected: it breaks the constraint users_seats_check.',
      'Line 8 rejected: PostgreSQL says "value too long for type character varying(20)".',
      'Line 9 rejected: mentor_id "999" does not exist.',
    ]);
    const stored = await app.sql('select id from users where id between 200 and 299 order by id');
    expect(stored.map(({ id }) => id)).toEqual(dryRun ? [] : [201, 209]);
  },
);

test('a file gives a listed role, and never makes an admin', async () => {
  const roles = ['editor', 'admin', 'admin', 'owner', 'user', ''];
  const { said } = await load(
    'role',
    roles.map((role, index) => [301 + index, role]),
  );
  const stored = await app.sql('select role from users where id between 300 and 399 order by id');
  expect(stored.map(({ role }) => role)).toEqual(['EDITOR', 'USER', 'USER', 'USER', 'USER', 'USER']);
  expect(said).toEqual([
    expect.stringMatching(/"admin".*no import makes an admin/),
    expect.stringMatching(/"owner".*user.roles/),
  ]);
});

test('a NOT NULL column without a default needs a cell in the file, and a value from an operator', async () => {
  const server = await startApp({}, WITH_TENANTS);
  await expect(load('name', [[1, 'Ada']], { server })).rejects.toThrow('it lacks login');
  const { imported, said } = await load(
    'login',
    [
      [1, 'ada'],
      [2, ''],
    ],
    { server },
  );
  expect({ imported, said }).toEqual({ imported: 1, said: ['Line 3 rejected: login is missing.'] });

  const create = (...values) =>
    server.nest.get(UsersService).createConfirmed(newEmail(), PASSWORD, 'USER', values);
  await expect(create()).rejects.toMatchObject({
    details: { fields: [{ field: 'login', reason: 'REQUIRED' }] },
  });
  await expect(create('logon=x')).rejects.toThrow('for an added column (login)');
  expect((await create('login=a=b')).login).toBe('a=b');
});
