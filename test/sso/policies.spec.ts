import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { auditOf, INVITE, MUTATIONS, QUEUED } from '../administration/operations.js';
import { keyFor } from '../support/api-keys.js';
import { newEmail, TestApp, useApp } from '../support/app.js';
import { airside, scratchFolder } from '../support/cli.js';
import { useDirectory } from '../support/oidc.js';
import {
  CHANGE_EMAIL,
  CHANGE_PASSWORD,
  CONFIRM,
  LOGIN,
  PASSWORD,
  REGISTER,
  REGISTER_USER,
  RESET,
  SEND_RESET,
} from '../support/operations.js';
import {
  COMPLETE_LOGIN_WITH_PASSKEY,
  enrolPasskey,
  PASSKEY_LOGIN,
  REAUTHENTICATE_WITH_PASSKEY,
  requestOptions,
} from '../support/passkeys.js';
import {
  codeOf,
  COMPLETE_LOGIN,
  enrolTotp,
  REAUTHENTICATE,
  SECOND_FACTORS,
  signUpConfirmed,
} from '../support/second-factors.js';
import { useSmtp } from '../support/smtp.js';
import {
  roundTrip,
  signInThrough,
  SSO_BEGIN,
  SSO_COMPLETE,
  SSO_IDENTITIES,
  SSO_UNLINK,
  useProviderFiles,
} from '../support/sso.js';

const directory = useDirectory();
const smtp = useSmtp();
const fileOf = useProviderFiles();
const shared = () => ({ SMTP_URL: smtp.url, ENCRYPTION_KEY: QUEUED.ENCRYPTION_KEY });
const role = { claim: 'groups', values: { ADMIN: 'admins', EDITOR: ['writers', 'editors'] } };
const options = { user: { roles: ['EDITOR'] } };

const app = useApp(
  () => ({
    ...shared(),
    AUTH_SECOND_FACTOR: 'admins',
    SSO_FILE: fileOf([
      directory.entry('acme', { domains: ['acme.example'], required: true }),
      directory.entry('trusted', { domains: ['trusted.example'], trustSecondFactor: true, role }),
      directory.entry('nested', {
        domains: ['nested.example'],
        role: { ...role, claim: 'realm_access.roles' },
      }),
      directory.entry('public'),
    ]),
  }),
  options,
);

/** The same database, as it was served before any provider was required. */
const before = new TestApp();
beforeAll(async () => {
  const SSO_FILE = fileOf([directory.entry('public')]);
  await before.start({ ...shared(), SSO_FILE, DATABASE_URL: app.environment.DATABASE_URL }, options);
});
afterAll(() => before.stop());

const signIn = (provider, person, client = app.guest) => signInThrough(client, directory, provider, person);
const errorOf = async (provider, person) =>
  app.guest.error(SSO_COMPLETE, await roundTrip(app.guest, directory, provider, person));
const roleOf = async ({ id }) => (await app.sql('select role from users where id = $1', [id]))[0].role;

/** A confirmed account with a password and the person's address, and its session on the server `before`. */
async function veteran(person) {
  const user = await before.signUp(person.email);
  await app.sql('update users set confirmed_at = now() where id = $1', [user.id]);
  return user;
}
const today = (user) => app.guest.with(user.headers);

describe('a required provider', () => {
  const REQUIRED = {
    code: 'FORBIDDEN',
    reason: 'SSO_REQUIRED',
    ssoProvider: 'acme',
    message: 'This address must sign in with Acme.',
  };

  test('refuses passwords, resets and registration by its name, alike with and without an account', async () => {
    const user = await veteran(directory.add('acme.example'));
    for (const email of [
      user.email,
      ` ${user.email.toUpperCase()}`,
      'nobody@acme.example',
      'nobody@ａcme.example',
    ]) {
      for (const operation of [LOGIN, REGISTER, SEND_RESET])
        expect(await app.guest.error(operation, { email, password: PASSWORD }), email).toMatchObject(
          REQUIRED,
        );
    }
    const input = { email: 'new@acme.example', password: PASSWORD, firstName: 'A', lastName: 'B' };
    expect((await app.guest.data(REGISTER_USER, { input })).registerUser).toMatchObject({
      success: false,
      errors: [REQUIRED.message],
    });
    expect(await (await app.signUp()).isSignedIn()).toBe(true);
  });

  test('refuses a passkey alone, and whatever else was set up before it was required', async () => {
    const user = await veteran(directory.add('acme.example'));
    const elsewhere = directory.add('other.example');
    await signIn('public', elsewhere, user);
    const { passkey } = await enrolPasskey(user);
    const { challenge } = await before.guest.error(LOGIN, { email: user.email, password: PASSWORD });
    await before.guest.data(SEND_RESET, { email: user.email });
    const { token } = await smtp.next(user.email, /reset/i);
    const signed = async () => ({ credential: passkey.get(await requestOptions(app.guest)) });

    expect(await app.guest.error(PASSKEY_LOGIN, await signed())).toMatchObject(REQUIRED);
    expect(await app.guest.error(RESET, { token, password: PASSWORD })).toMatchObject(REQUIRED);
    expect(await errorOf('public', elsewhere)).toMatchObject(REQUIRED);
    const secondStep = await app.guest.error(COMPLETE_LOGIN_WITH_PASSKEY, { challenge, ...(await signed()) });
    expect(secondStep.reason).toBe('INVALID_CHALLENGE');

    expect(await today(user).error(REAUTHENTICATE)).toMatchObject(REQUIRED);
    expect(await today(user).error(REAUTHENTICATE_WITH_PASSKEY, await signed())).toMatchObject(REQUIRED);
    expect(await today(user).error(CHANGE_PASSWORD, { password: PASSWORD })).toMatchObject(REQUIRED);
    expect(await today(user).error(SSO_BEGIN, { provider: 'public' })).toMatchObject(REQUIRED);
    expect(await today(user).data('{ userHasPassword }')).toEqual({ userHasPassword: false });
  });

  test('lets no confirmation link sign in', async () => {
    const { email } = await before.signUp(directory.add('acme.example').email);
    const { confirm } = await app.guest.data(CONFIRM, { token: (await smtp.next(email)).token });
    expect(confirm.credentials).toBeNull();
  });

  test('lets no other provider make an account in its domains', async () => {
    expect(await errorOf('public', directory.add('acme.example'))).toMatchObject(REQUIRED);
  });

  test('refuses an admin’s invitation and reset, whose password could not be used', async () => {
    const admin = await signIn('trusted', directory.add('trusted.example', { groups: ['admins'] }));
    const { id } = await signIn('acme', directory.add('acme.example'));
    expect(await admin.error(INVITE, { input: { email: 'new@acme.example' } })).toMatchObject(REQUIRED);
    expect(await admin.error(MUTATIONS.sendReset, { id })).toMatchObject(REQUIRED);
  });

  test('lets nobody move an account out of its domains, or into them', async () => {
    const user = await veteran(directory.add('acme.example'));
    const email = newEmail();
    await user.data(CHANGE_EMAIL, { email });
    const managed = { reason: 'SSO_MANAGES_ADDRESS', message: expect.stringContaining('Acme') };
    expect(await app.guest.error(CONFIRM, { token: (await smtp.next(email)).token })).toMatchObject(managed);
    expect(await today(user).error(CHANGE_EMAIL, { email })).toMatchObject(managed);
    const outsider = await signUpConfirmed(app);
    expect(await outsider.error(CHANGE_EMAIL, { email: 'chief@acme.example' })).toMatchObject(REQUIRED);
  });

  test('is the last way in though there is an old password, and proves the account for its deletion', async () => {
    const person = directory.add('acme.example');
    await veteran(person);
    const user = await signIn('acme', person);
    const [{ id }] = (await user.data(SSO_IDENTITIES)).identities;
    expect((await user.error(SSO_UNLINK, { id })).reason).toBe('LAST_WAY_IN');
    await user.data('mutation { userDelete(input: {}) { deletedId } }');
    expect(await user.isSignedIn()).toBe(false);
  });

  test('leaves the operator a way back in: an admin outside its domains', async () => {
    const email = newEmail();
    const create = ['users', 'create', '--email', email, '--password-stdin', '--admin'];
    // The plain command has no EDITOR, which this file names, so it is overridden as the docs advise.
    const cwd = scratchFolder();
    writeFileSync(join(cwd, '.env'), `SSO_FILE=${app.environment.SSO_FILE}`);
    const environment = { ...app.environment, SSO_FILE: '' };
    expect(await airside(create, environment, { input: PASSWORD, cwd })).toMatchObject({ code: 0 });
    const admin = await enrolTotp(await app.logIn(email));
    expect(await admin.data('{ me { role } }')).toEqual({ me: { role: 'ADMIN' } });
  });

  test('warns the operator who makes that admin inside its domains', async () => {
    const SSO_FILE = fileOf([directory.entry('acme', { domains: ['acme.example'], required: true })]);
    const create = ['users', 'create', '--email', 'rescue@acme.example', '--password-stdin', '--admin'];
    expect(await airside(create, { ...app.environment, SSO_FILE }, { input: PASSWORD })).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('must sign in with Acme'),
    });
  });
});

describe('a role from a claim', () => {
  test('is set at every sign-in, by the first match, and holds for earlier sessions', async () => {
    const person = directory.add('trusted.example', { groups: ['editors', 'admins'] });
    const first = await signIn('trusted', person);
    const seen = [(await first.data('{ me { role } }')).me.role];
    for (const groups of ['writers', ['writers'], ['Admins', 'others'], ['admins'], undefined]) {
      await signIn('trusted', Object.assign(person, { groups }));
      seen.push((await first.data('{ me { role } }')).me.role);
    }
    expect(seen).toEqual(['ADMIN', 'EDITOR', 'EDITOR', 'USER', 'ADMIN', 'USER']);
    const changes = await auditOf(app, first, 'ROLE_CHANGED');
    expect(changes.map(({ detail }) => detail)).toEqual(['ADMIN', 'EDITOR', 'USER', 'ADMIN', 'USER']);
  });

  test('can come from inside an object', async () => {
    const person = directory.add('nested.example', { realm_access: { roles: ['editors'] } });
    expect(await roleOf(await signIn('nested', person))).toBe('EDITOR');
  });

  test('reaches no account outside the provider’s domains', async () => {
    const personal = await signUpConfirmed(app);
    await signIn('trusted', directory.add('trusted.example', { groups: ['admins'] }), personal);
    expect(await roleOf(personal)).toBe('USER');
  });

  test('is left alone by a provider without `role`', async () => {
    const person = directory.add('acme.example', { groups: ['admins'] });
    const user = await signIn('acme', person);
    await app.sql(`update users set role = 'EDITOR' where id = $1`, [user.id]);
    expect(await roleOf(await signIn('acme', person))).toBe('EDITOR');
  });
});

describe('Airside’s own second factor', () => {
  test('still applies after a provider: a code, or a passkey also where the provider is required', async () => {
    const person = directory.add('acme.example');
    const user = await enrolPasskey(await enrolTotp(await signIn('acme', person)));
    const { challenge, reason } = await errorOf('acme', person);
    expect(reason).toBe('SECOND_FACTOR_REQUIRED');
    await app.guest.data(COMPLETE_LOGIN, { challenge, code: codeOf(user.secret, 1) });

    const again = (await errorOf('acme', person)).challenge;
    const credential = user.passkey.get(await requestOptions(app.guest, again));
    const { login } = await app.guest.data(COMPLETE_LOGIN_WITH_PASSKEY, { challenge: again, credential });
    expect(await app.guest.bearer(login.credentials.accessToken).isSignedIn()).toBe(true);
    expect((await auditOf(app, user, 'SIGNED_IN')).at(-1).detail).toBe('acme, second factor');
  });

  test('finishes no sign-in whose identity was unlinked meanwhile', async () => {
    const person = directory.add('other.example');
    const user = await signUpConfirmed(app);
    await signIn('public', person, user);
    await enrolTotp(user);
    const { challenge } = await errorOf('public', person);
    await user.data(SSO_UNLINK, { id: (await user.data(SSO_IDENTITIES)).identities[0].id });
    const { reason } = await app.guest.error(COMPLETE_LOGIN, { challenge, code: codeOf(user.secret, 1) });
    expect(reason).toBe('INVALID_CHALLENGE');
  });

  test('must be set up by an admin whom a provider has just made one', async () => {
    const admin = await signIn(
      'nested',
      directory.add('nested.example', { realm_access: { roles: ['admins'] } }),
    );
    expect((await admin.error('{ userSearch { totalCount } }')).reason).toBe('ENROLMENT_REQUIRED');
    await enrolTotp(admin);
    await admin.data('{ userSearch { totalCount } }');
  });

  test('is not asked for after a trusted provider, but still after the password', async () => {
    const person = directory.add('trusted.example');
    const user = await enrolTotp(await veteran(person));
    expect(await (await signIn('trusted', person)).isSignedIn()).toBe(true);
    expect((await app.guest.error(LOGIN, { email: user.email, password: PASSWORD })).reason).toBe(
      'SECOND_FACTOR_REQUIRED',
    );
  });

  test('need not be set up for a trusted provider’s session or its keys, for as long as it is trusted', async () => {
    const person = directory.add('trusted.example', { groups: ['admins'] });
    const byPassword = await veteran(person);
    const admin = await signIn('trusted', person);
    const key = await keyFor(admin, ['userSearch']);
    for (const caller of [admin, key]) await caller.data('{ userSearch { totalCount } }');
    expect((await admin.data(SECOND_FACTORS)).factors.required).toBe(false);
    expect((await today(byPassword).error('{ userSearch { totalCount } }')).reason).toBe(
      'ENROLMENT_REQUIRED',
    );

    await app.sql(`update sessions set sso_provider = 'nested' where account_id = $1`, [admin.id]);
    expect((await admin.error('{ userSearch { totalCount } }')).reason).toBe('ENROLMENT_REQUIRED');
  });
});
