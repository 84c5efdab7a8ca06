import { describe, expect, test } from 'vitest';
import { keyFor } from '../support/api-keys.js';
import { useApp } from '../support/app.js';
import { useDirectory } from '../support/oidc.js';
import { LOGIN, PASSWORD } from '../support/operations.js';
import { addressAt, ScimClient, scimError, scimProvider, tokenOf, USER_SCHEMA } from '../support/scim.js';
import { challengeFor, codeOf, COMPLETE_LOGIN, enrolTotp } from '../support/second-factors.js';
import { roundTrip, signInThrough, SSO_COMPLETE, useProviderFiles } from '../support/sso.js';

const directory = useDirectory();
const fileOf = useProviderFiles();
const app = useApp(() => ({
  SSO_FILE: fileOf([
    directory.entry('acme', { domains: ['acme.example'], createAccounts: false, scimToken: tokenOf('acme') }),
    scimProvider('payroll', { domains: ['acme.example'] }),
  ]),
}));
const acme = new ScimClient(app, 'acme');
const payroll = new ScimClient(app, 'payroll');

async function employee(role = 'USER') {
  const user = await app.signUp(addressAt());
  await app.sql('update users set confirmed_at = now(), role = $2 where id = $1', [user.id, role]);
  return user;
}

async function asAdmin(mutation, { id }) {
  const admin = await app.signUpAdmin();
  await admin.data(`mutation { ${mutation}(input: { id: ${id} }) { __typename } }`);
}

const setActive = async (scim, user, active) => (await scim.replace(user, { active })).body.active;
const loginRefusal = async ({ email }) =>
  (await app.guest.error(LOGIN, { email, password: PASSWORD })).reason;

test('the last admin is shut out like anyone', async () => {
  const admin = await employee('ADMIN');
  expect(await app.sql(`select from users where role = 'ADMIN'`)).toHaveLength(1);
  expect(await setActive(acme, admin, false)).toBe(false);
  expect(await admin.isSignedIn()).toBe(false);
});

test('a provisioned user cannot leave the directory’s reach by deleting the account', async () => {
  const user = await employee();
  await setActive(acme, user, true);
  const remove = `mutation { userDelete(input: { id: ${user.id}, currentPassword: "${PASSWORD}" }) { deletedId } }`;
  expect(await user.error(remove)).toMatchObject({
    reason: 'SSO_MANAGES_ACCOUNT',
    message: expect.stringContaining('Acme'),
  });
  expect(await user.isSignedIn()).toBe(true);
});

test('a sign-in that still gives the old address does not undo a change by SCIM', async () => {
  const user = await employee();
  const person = directory.add('acme.example', { email: user.email });
  await signInThrough(app.guest, directory, 'acme', person);
  const email = addressAt();
  await acme.replace(user, { emails: [{ value: email, primary: true }] });
  expect(await signInThrough(app.guest, directory, 'acme', person)).toMatchObject({ id: user.id, email });
});

test.each([
  ['Okta’s PATCH', (user) => acme.replace(user, { active: false })],
  ['Okta’s PUT', (user) => acme.put(user, { userName: user.email, active: false })],
  ['Entra’s PATCH', (user) => acme.patch(user, { op: 'Replace', path: 'active', value: 'False' })],
  [
    'a URN and a list',
    (user) => acme.patch(user, { Op: 'Add', Path: `${USER_SCHEMA}:Active`, Value: [{ value: 'false' }] }),
  ],
  ['a value under the schema', (user) => acme.replace(user, { [USER_SCHEMA]: { active: false } })],
  [
    'a POST that adopts',
    (user) => acme.post({ userName: `upn${user.id}`, emails: [{ value: user.email }], active: false }),
  ],
  ['DELETE', (user) => acme.delete(user)],
])('%s ends sessions, keys and challenges at once', async (_name, deactivate) => {
  const user = await enrolTotp(await employee());
  const key = await keyFor(user, ['me']);
  const challenge = await challengeFor(app, user.email);
  expect(await key.isSignedIn()).toBe(true);

  expect((await deactivate(user)).status).toBeLessThan(300);
  expect([await user.isSignedIn(), await key.isSignedIn()]).toEqual([false, false]);
  const completion = await app.guest.error(COMPLETE_LOGIN, { challenge, code: codeOf(user.secret, 1) });
  expect(completion.reason).toBe('INVALID_CHALLENGE');
  expect(await loginRefusal(user)).toBe('ACCOUNT_DISABLED');
});

test.each([
  [400, { 'name.givenName': 7 }],
  [400, { emails: [{ value: 'gone@elsewhere.example' }] }],
  [400, { emails: [{ value: 'two words@acme.example' }] }],
  [409, { userName: 'taken' }],
])('a fault beside a deactivation is a %i, and the leaver is out all the same: %j', async (status, fault) => {
  await acme.post({ userName: 'taken', emails: [{ value: addressAt() }] });
  const user = await employee();
  const answer = await acme.replace(user, { ...fault, externalId: 'new', active: false });
  expect(answer).toMatchObject(scimError(status));
  expect(answer.body.detail).toContain('The user was deactivated');
  expect(await user.isSignedIn()).toBe(false);
  expect(await acme.read(user)).not.toHaveProperty('externalId');
});

test('only a provisioned person signs in, and a deactivation stops a sign-in that has begun', async () => {
  const person = directory.add('acme.example');
  const trip = () => roundTrip(app.guest, directory, 'acme', person);
  expect((await app.guest.error(SSO_COMPLETE, await trip())).reason).toBe('SSO_NO_ACCOUNT');
  const user = await acme.create({ userName: person.email });
  const session = await signInThrough(app.guest, directory, 'acme', person);
  expect(String(session.id)).toBe(user.id);

  const begun = await trip();
  await setActive(acme, user, false);
  expect((await app.guest.error(SSO_COMPLETE, begun)).reason).toBe('ACCOUNT_DISABLED');
  await setActive(acme, user, 'True');
  expect(await session.isSignedIn()).toBe(false);
  expect((await signInThrough(app.guest, directory, 'acme', person)).id).toBe(session.id);
});

describe('active: true', () => {
  test('does not undo an admin’s disabling, whichever came first', async () => {
    const [before, after] = [await acme.create(), await acme.create()];
    await asAdmin('userDisable', before);
    for (const user of [before, after]) await setActive(acme, user, false);
    await asAdmin('userDisable', after);
    for (const user of [before, after]) expect(await setActive(acme, user, true)).toBe(false);
  });

  test('does not undo another provider’s deactivation', async () => {
    const user = await acme.create();
    await setActive(acme, user, false);
    await setActive(payroll, user, false);
    expect(await setActive(acme, user, true)).toBe(false);
    expect(await setActive(payroll, user, true)).toBe(true);
  });

  test('is not assumed by a PUT that lacks it', async () => {
    const user = await acme.create({ active: false });
    expect((await acme.put(user, { userName: user.userName })).body.active).toBe(false);
  });

  test('does not give a leaver’s account to someone with another externalId', async () => {
    const user = await acme.create({ externalId: 'leaver', active: false });
    expect(await acme.put(user, { ...user, externalId: 'newcomer', active: true })).toMatchObject(
      scimError(409),
    );
    expect(await acme.read(user)).toEqual(user);
  });
});

describe('an account that was there before', () => {
  test('is found by its address, and keeps its password and sessions', async () => {
    const user = await employee();
    expect(await acme.search(`userName eq "${user.email}"`)).toEqual([String(user.id)]);
    expect(await acme.post({ userName: user.email })).toMatchObject(scimError(409, 'uniqueness'));
    expect((await acme.replace(user, { userName: 'upn@tenant.example', active: true })).status).toBe(200);
    expect(await user.isSignedIn()).toBe(true);
    expect((await app.logIn(user.email)).id).toBe(user.id);
  });

  test.each([
    ['PUT', (user) => acme.put(user, { userName: user.email })],
    ['POST', (user) => acme.post({ userName: `upn${user.id}`, emails: [{ value: user.email }] })],
  ])('is taken from whoever registered it, if it is unconfirmed: %s', async (_name, adopt) => {
    const squatter = await app.signUp(addressAt());
    expect((await adopt(squatter)).body.id).toBe(String(squatter.id));
    expect(await squatter.isSignedIn()).toBe(false);
    expect(
      await app.sql('select password_hash, confirmed_at from users where id = $1', [squatter.id]),
    ).toEqual([{ password_hash: null, confirmed_at: expect.any(Date) }]);
  });
});

describe('a deleted user', () => {
  test('is gone from SCIM and keeps its data, until an admin enables it', async () => {
    const user = await acme.create();
    expect(await acme.delete(user)).toMatchObject({ status: 204, body: '' });
    for (const answer of [
      await acme.get(`/Users/${user.id}`),
      await acme.delete(user),
      await acme.replace(user, { active: true }),
    ])
      expect(answer).toMatchObject(scimError(404));
    expect(await acme.search(`userName eq "${user.userName}"`)).toEqual([]);
    await asAdmin('userEnable', user);
    expect(await acme.read(user)).toMatchObject({ userName: user.userName, active: true });
  });

  test('comes back with the same address and externalId', async () => {
    const user = await acme.create({ externalId: '00u7' });
    await acme.delete(user);
    expect(await acme.create({ userName: user.userName, externalId: '00u7' })).toMatchObject({
      id: user.id,
      active: true,
    });
  });

  test.each([
    ['another externalId', () => ['first', 'second']],
    ['no externalId', () => []],
    ['the same mail nickname for an externalId', (nickname) => [nickname, nickname]],
  ])('leaves only its address to someone with %s', async (_name, externalIds) => {
    const leaver = await employee('ADMIN');
    const { email } = leaver;
    const [before, after] = externalIds(email.split('@')[0]);
    const person = directory.add('acme.example', { email });
    await signInThrough(app.guest, directory, 'acme', person);
    await acme.put(leaver, { userName: email, externalId: before });
    await acme.delete(leaver);

    const newcomer = await acme.create({ userName: email, externalId: after });
    expect(
      await app.sql('select email, role from users where id in ($1, $2) order by id', [
        leaver.id,
        newcomer.id,
      ]),
    ).toEqual([
      { email: expect.stringMatching(/@acme\.example\.\w+\.invalid$/), role: 'ADMIN' },
      { email, role: 'USER' },
    ]);
    expect(await loginRefusal(leaver)).toBe('INVALID_CREDENTIALS');
    expect(await app.sql('select from disabled_accounts where account_id = $1', [leaver.id])).toHaveLength(1);
    expect(String((await signInThrough(app.guest, directory, 'acme', person)).id)).toBe(newcomer.id);
  });

  test('gives its address up to a user who is moved there', async () => {
    const [leaver, user] = [await acme.create(), await acme.create()];
    await acme.delete(leaver);
    expect((await acme.replace(user, { userName: leaver.userName })).body.emails).toEqual(leaver.emails);
  });
});

test('the audit trail names the provider', async () => {
  const user = await acme.create();
  await acme.replace(user, { userName: addressAt(), active: false });
  await setActive(acme, user, false);
  await setActive(acme, user, true);
  const admin = await app.signUpAdmin();
  const { auditEvents } = await admin.data(
    `{ auditEvents(accountId: ${user.id}) { nodes { action scimProvider } } }`,
  );
  const actions = ['ENABLED', 'DISABLED', 'EMAIL_CHANGED', 'ACCOUNT_CREATED'];
  expect(auditEvents.nodes).toEqual(actions.map((action) => ({ action, scimProvider: 'acme' })));
});

test('what a provider has said is in the account’s export, and goes with the account', async () => {
  const user = await employee();
  await acme.replace(user, { userName: 'exported', externalId: 'x1' });
  const { exported } = await user.data('mutation { exported: userExportData { json } }');
  expect(JSON.parse(exported.json).scimUsers).toEqual([
    { provider: 'acme', userName: 'exported', externalId: 'x1', email: user.email, state: 'active' },
  ]);
  const admin = await app.signUpAdmin();
  await admin.data(
    `mutation { userDelete(input: { id: ${user.id}, currentPassword: "${PASSWORD}" }) { deletedId } }`,
  );
  expect(await app.sql('select from scim_users where account_id = $1', [user.id])).toEqual([]);
});
