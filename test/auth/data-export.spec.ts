import { Injectable } from '@nestjs/common';
import { Database, ExportsData, sql } from 'airside';
import { describe, expect, test } from 'vitest';
import { keyFor } from '../support/api-keys.js';
import { newEmail, startApp, useApp } from '../support/app.js';
import { airside } from '../support/cli.js';
import { decorate, injecting } from '../support/decorate.js';
import { forMember, WITH_MEMBERS } from '../support/members.js';
import { moduleWith } from '../support/nest-classes.js';
import { CHANGE_EMAIL, CREATE_POST, PASSWORD, REGISTER } from '../support/operations.js';
import { ageSessions, challengeFor, enrolTotp, signUpConfirmed } from '../support/second-factors.js';
import { WITH_EMPLOYEES } from '../users/employees.js';

const EXPORT = 'mutation { exported: userExportData { json } }';

const Notes = decorate(
  class Notes {
    constructor(private readonly database) {}
    async notes({ account }) {
      if (account.firstName === 'Broken') throw new Error('The notes are on fire');
      // Fails at once if the export holds the account's row.
      await this.database.rows(sql`select from users where id = ${account.id} for update nowait`);
      return { of: account.email, hash: account.passwordHash, views: 2n ** 60n, tags: new Set(['a']) };
    }
    nothing() {}
    perks({ kind, account }) {
      return [kind, account.plan];
    }
  },
  [Injectable(), injecting(Database)],
  {
    notes: [ExportsData('notes')],
    nothing: [ExportsData('nothing')],
    perks: [ExportsData('notes', 'member')],
  },
);

// In production and without SMTP_URL, mail stays queued.
const app = useApp(
  {
    NODE_ENV: 'production',
    LOG_LEVEL: 'silent',
    ENCRYPTION_KEY: 'an encryption key for tests, long enough',
    MAX_RESPONSE_BYTES: String(2 ** 20),
  },
  {
    ...WITH_MEMBERS,
    user: WITH_EMPLOYEES.user,
    migrations: [...WITH_EMPLOYEES.migrations, ...WITH_MEMBERS.migrations],
    imports: [...WITH_MEMBERS.imports, moduleWith(Notes)],
  },
);

const exportOf = async (client, operation = EXPORT) =>
  JSON.parse((await client.data(operation)).exported.json);

async function signUpMember() {
  const email = newEmail();
  const { memberRegister } = await app.guest.data(forMember(REGISTER), { email, password: PASSWORD });
  const [{ id }] = await app.sql('update members set confirmed_at = now() where email = $1 returning id', [
    email,
  ]);
  return Object.assign(app.guest.bearer(memberRegister.credentials.accessToken), { id, email });
}

async function noticesFor({ id, email }) {
  const events = await app.sql(
    `select from audit_events where action = 'DATA_EXPORTED' and kind = 'user' and account_id = $1`,
    [id],
  );
  const mails = await app.sql(
    `select from mail_jobs where subject = 'Your data was exported' and recipient = $1`,
    [email],
  );
  return [events.length, mails.length];
}

test('an export has what is stored about the user, nothing of others, and no secret', async () => {
  const other = await signUpConfirmed(app);
  await other.data(CREATE_POST, { input: { title: 'Not yours', content: 'C' } });
  const user = await enrolTotp(await signUpConfirmed(app));
  const program = await keyFor(user, ['me']);
  const challenge = await challengeFor(app, user.email);
  const nextEmail = newEmail();
  await user.data(CHANGE_EMAIL, { email: nextEmail });
  const { post } = (await user.data(CREATE_POST, { input: { title: 'Mine', content: 'Año "1"' } }))
    .postCreate;
  await user.data(`mutation { fareAlertCreate(input: {
    airportDeparture: BOS, airportArrival: LAX, departsOn: "${new Date(Date.now() + 1e9).toISOString().slice(0, 10)}",
    below: 99.5, currency: "USD" }) { fareAlert { id } } }`);
  await app.sql(
    `update users set company = 'Acme', preferences = '{"dark":true}', mentor_id = $2, otp_secret = 'hidden column' where id = $1`,
    [user.id, other.id],
  );
  await app.sql(
    `insert into passkeys (id, kind, account_id, name, credential_id, user_handle, public_key, counter, transports, created_at)
     values (gen_random_uuid(), 'user', $1, 'Laptop', 'its credential', 'its handle', 'its public key', 0, '{usb}', now())`,
    [user.id],
  );

  const { json } = (await user.data(EXPORT)).exported;
  expect(JSON.parse(json)).toMatchObject({
    kind: 'user',
    account: {
      id: user.id,
      email: user.email,
      company: 'Acme',
      preferences: { dark: true },
      mentorId: other.id,
    },
    disabledAt: null,
    sessions: [{ client: user.credentials.client, ip: '127.0.0.1' }],
    authenticatorApp: { enabledAt: expect.any(String), recoveryCodesLeft: 10 },
    passkeys: [{ name: 'Laptop', transports: ['usb'] }],
    apiKeys: [{ id: program.id, operations: ['me'] }],
    pendingLinks: expect.arrayContaining([
      expect.objectContaining({ purpose: 'confirmation', email: nextEmail }),
    ]),
    challenges: [{ purpose: 'second factor' }],
    queuedMail: expect.arrayContaining([expect.objectContaining({ recipient: user.email })]),
    auditEvents: expect.arrayContaining([
      expect.objectContaining({ action: 'TOTP_ENABLED', ip: '127.0.0.1' }),
    ]),
    posts: [{ id: post.id, title: 'Mine', content: 'Año "1"' }],
    fareAlerts: [{ airportDeparture: 'BOS', below: 99.5 }],
    notes: { of: user.email, views: '1152921504606846976', tags: ['a'] },
    nothing: null,
  });

  const stored = await app.sql(`
    select password_hash as secret from users union all select digest from api_keys
    union all select digest from account_tokens union all select digest from challenges
    union all select secret from totp_factors union all select unnest(recovery_codes) from totp_factors
    union all select id::text from sessions
    union all select substring(text from 'oken=([\\w-]+)') from mail_jobs where text like '%oken=%'`);
  const known = [program.key, challenge, user.secret, ...user.recoveryCodes, user.credentials.accessToken];
  for (const secret of [...stored.map((row) => row.secret), ...known, 'hidden column', other.email])
    expect(json).not.toContain(secret);
  expect(await noticesFor(user)).toEqual([1, 1]);
});

test('every table that names an account has a section', async () => {
  const sections = {
    account_tokens: 'pendingLinks',
    api_keys: 'apiKeys',
    audit_events: 'auditEvents',
    challenges: 'challenges',
    disabled_accounts: 'disabledAt',
    fare_alerts: 'fareAlerts',
    mail_jobs: 'queuedMail',
    passkeys: 'passkeys',
    posts: 'posts',
    scim_users: 'scimUsers',
    sessions: 'sessions',
    sso_identities: 'ssoIdentities',
    totp_factors: 'authenticatorApp',
  };
  const tables = await app.sql(`select distinct table_name::text as name from information_schema.columns
    where table_schema = current_schema() and column_name in ('account_id', 'user_id', 'recipient')`);
  expect(tables.map(({ name }) => name).sort()).toEqual(Object.keys(sections));
  const exported = await exportOf(await signUpConfirmed(app));
  expect(Object.keys(exported)).toEqual(expect.arrayContaining(Object.values(sections)));
});

test('an admin’s address and browser are in the admin’s export, and not in the user’s', async () => {
  const admin = (await signUpConfirmed(app, 'ADMIN')).with({ 'user-agent': 'Office browser' });
  const user = await signUpConfirmed(app);
  await admin.data(`mutation { userUpdate(input: { id: ${user.id}, role: ADMIN }) { user { id } } }`);
  const action = 'ROLE_CHANGED';
  const at = expect.any(String);
  const { auditEvents, actionsOnOthers } = await exportOf(user);
  expect(auditEvents.at(-1)).toEqual({
    at,
    action,
    detail: 'ADMIN',
    bySomeoneElse: true,
    ip: null,
    userAgent: null,
    apiKeyName: null,
  });
  expect(actionsOnOthers).toEqual([]);
  expect((await exportOf(admin)).actionsOnOthers).toEqual([
    { at, action, ip: '127.0.0.1', userAgent: 'Office browser', apiKeyName: null },
  ]);
});

test('the name of a key that acted is in its owner’s export alone', async () => {
  const [admin, user] = [await signUpConfirmed(app, 'ADMIN'), await signUpConfirmed(app)];
  const program = await keyFor(admin, ['userUnlock']);
  await program.data(`mutation { userUnlock(input: { id: ${user.id} }) { user { id } } }`);
  expect((await exportOf(admin)).actionsOnOthers).toMatchObject([{ apiKeyName: 'Collector' }]);
  expect((await exportOf(user)).auditEvents.at(-1)).toMatchObject({ action: 'UNLOCKED', apiKeyName: null });
});

test('the same holds for an admin of another kind', async () => {
  const [admin, member] = [await signUpMember(), await signUpMember()];
  await app.sql(
    `insert into audit_events (at, action, kind, account_id, ip, actor_id, actor_kind)
     values (now(), 'UNLOCKED', 'member', $1, '203.0.113.9', $2, 'member')`,
    [member.id, admin.id],
  );
  const { auditEvents } = await exportOf(member, forMember(EXPORT));
  expect(auditEvents).toMatchObject([
    { ip: '127.0.0.1' },
    { action: 'UNLOCKED', bySomeoneElse: true, ip: null },
  ]);
  expect((await exportOf(admin, forMember(EXPORT))).actionsOnOthers).toMatchObject([{ ip: '203.0.113.9' }]);
});

test('the events of an earlier account with the same id are left out', async () => {
  const user = await signUpConfirmed(app);
  await app.sql(
    `insert into audit_events (at, action, kind, account_id) values (now(), 'ACCOUNT_DELETED', 'user', $1)`,
    [user.id],
  );
  await app.logIn(user.email);
  expect((await exportOf(user)).auditEvents).toMatchObject([{ action: 'SIGNED_IN' }]);
});

test('it needs a confirmed address and a recent proof', async () => {
  expect((await app.guest.error(EXPORT)).code).toBe('UNAUTHENTICATED');
  expect((await (await app.signUp()).error(EXPORT)).reason).toBe('CONFIRMATION_REQUIRED');
  const user = await signUpConfirmed(app);
  await ageSessions(app, user.id);
  expect((await user.error(EXPORT)).reason).toBe('RECENT_PROOF_REQUIRED');
});

test('a part that fails fails the whole export', async () => {
  const user = await signUpConfirmed(app);
  await app.sql(`update users set first_name = 'Broken' where id = $1`, [user.id]);
  const { body, text } = await user.send(EXPORT);
  expect(body).toMatchObject({
    data: { exported: null },
    errors: [{ extensions: { code: 'INTERNAL_SERVER_ERROR' } }],
  });
  expect(text).not.toContain('on fire');
  expect(await noticesFor(user)).toEqual([0, 0]);
});

test('another kind of account has its own columns and parts', async () => {
  const sponsor = await app.signUp();
  const member = await signUpMember();
  const { email } = member;
  await app.sql(`update members set tags = '{a,b}', photo = 'abc', sponsor_id = $1`, [sponsor.id]);
  const exported = await exportOf(member, forMember(EXPORT));
  expect(exported).toMatchObject({
    kind: 'member',
    account: { email, plan: 'free', tags: ['a', 'b'], photo: 'YWJj', sponsor: sponsor.id },
    sessions: [{ uid: email }],
    auditEvents: [{ action: 'ACCOUNT_CREATED' }],
    actionsOnOthers: [],
    notes: ['member', 'free'],
  });
  expect(exported).not.toHaveProperty('posts');
  expect(exported.account).not.toHaveProperty('passwordHash');
});

describe('an export beyond MAX_RESPONSE_BYTES', () => {
  async function authorOf(character, posts) {
    const user = await signUpConfirmed(app);
    await app.sql(
      `insert into posts (user_id, title, content, created_at, updated_at)
       select $1, 'T', repeat($2, 20000), now(), now() from generate_series(1, $3::int)`,
      [user.id, character, posts],
    );
    return user;
  }

  test.each([
    ['as rows', '.', 60],
    ['only once it is escaped', '"', 15],
  ])('%s is refused, with the way out', async (_how, character, posts) => {
    const user = await authorOf(character, posts);
    const message = expect.stringContaining('airside users export');
    expect(await user.error(EXPORT)).toMatchObject({ reason: 'EXPORT_TOO_LARGE', message });
    expect(await noticesFor(user)).toEqual([0, 0]);
  });

  test('comes whole from the command, also for a disabled user', async () => {
    const user = await authorOf('.', 60);
    await app.sql(`insert into disabled_accounts values ('user', $1, now())`, [user.id]);
    const environment = { ...app.environment, LOG_LEVEL: 'info' };
    const [found, missing] = await Promise.all([
      airside(['users', 'export', '--email', user.email.toUpperCase()], environment),
      airside(['users', 'export', '--email', 'nobody@example.com'], environment),
    ]);
    expect(found.code, found.stderr).toBe(0);
    const { posts, disabledAt } = JSON.parse(found.stdout);
    expect(posts).toHaveLength(60);
    expect(disabledAt).toEqual(expect.any(String));
    expect(await noticesFor(user)).toEqual([1, 1]);
    expect(missing).toMatchObject({
      code: 1,
      stdout: '',
      stderr: expect.stringContaining('nobody@example.com'),
    });
  });
});

test.each([
  [['posts'], /Mine\.part cannot export "posts"|so does Mine\.part/],
  [['sessions'], /Mine\.part cannot export "sessions": Airside has/],
  [['notes', 'staff'], /no kind of account is named "staff"/],
  [[''], /needs a name/],
])('@ExportsData(%j) stops the start', async (args, message) => {
  const Mine = decorate(
    class Mine {
      part() {}
    },
    [Injectable()],
    { part: [ExportsData(...args)] },
  );
  const { DATABASE_URL } = app.environment;
  await expect(startApp({ DATABASE_URL }, { imports: [moduleWith(Mine)] })).rejects.toThrow(message);
});
