import { beforeAll, expect, test } from 'vitest';
import { CREATE_KEY, keyFor } from '../support/api-keys.js';
import { newEmail, startApp, useApp } from '../support/app.js';
import { ageSessions, REAUTHENTICATE, signUpConfirmed } from '../support/second-factors.js';
import { act, auditOf, INVITE, invite, MUTATIONS, SEARCH } from './operations.js';

const app = useApp();
let admin;
beforeAll(async () => void (admin = await app.signUpAdmin()));

test('guests and users are refused', async () => {
  const user = await app.signUp();
  const variables = { id: admin.id, input: { email: newEmail() } };
  for (const operation of [SEARCH, INVITE, ...Object.values(MUTATIONS)]) {
    expect(await app.guest.error(operation, variables)).toMatchObject({ code: 'UNAUTHENTICATED' });
    expect(await user.error(operation, variables)).toMatchObject({ reason: 'NOT_ALLOWED' });
  }
});

test.each(Object.keys(MUTATIONS))('%s does not find a bad or unknown id', async (operation) => {
  for (const id of ['404404', 'post_1', '', '-1', '1.0', '1e0', ' 1', '99999999999'])
    expect(await admin.error(MUTATIONS[operation], { id }), id).toMatchObject({ code: 'NOT_FOUND' });
});

test.each(['unlock', 'confirmEmail', 'correctEmail', 'clearSecondFactors'])(
  '%s is not for the admin’s own account',
  async (operation) => {
    for (const id of [admin.id, `0${admin.id}`])
      expect(await admin.error(MUTATIONS[operation], { id })).toMatchObject({ reason: 'NOT_ON_OWN_ACCOUNT' });
  },
);

test.each(['correctEmail', 'clearSecondFactors'])('%s needs a recent proof', async (operation) => {
  const [stale, user] = [await app.signUpAdmin(), await app.signUp()];
  await ageSessions(app, stale.id);
  const error = await stale.error(MUTATIONS[operation], { id: user.id });
  expect(error.reason).toBe('RECENT_PROOF_REQUIRED');
  const { accessToken } = (await stale.data(REAUTHENTICATE)).proof.credentials;
  const account = await act(app.guest.bearer(accessToken), operation, user, { email: newEmail() });
  expect(account.id).toBe(String(user.id));
});

test('an API key can offboard, for as long as its owner is an enabled admin', async () => {
  const owner = await signUpConfirmed(app, 'ADMIN');
  const names = ['userSearch', 'userInvite', 'userDisable', 'userEnable', 'userEndSessions', 'userUnlock'];
  const program = await keyFor(owner, names);
  const user = await invite(program, { email: newEmail() });
  for (const operation of ['unlock', 'endSessions', 'enable', 'disable']) await act(program, operation, user);
  expect(await auditOf(app, user, 'DISABLED')).toEqual([{ actor: owner.id, detail: null }]);
  const trail = `{ auditEvents(accountId: ${user.id}, action: DISABLED) { nodes { actorKind apiKeyName } } }`;
  expect((await admin.data(trail)).auditEvents.nodes).toEqual([
    { actorKind: 'user', apiKeyName: expect.any(String) },
  ]);

  await act(program, 'endSessions', owner);
  expect((await program.data(SEARCH, { text: user.email, disabled: true })).found.totalCount).toBe(1);
  await act(admin, 'disable', owner);
  expect(await program.error(MUTATIONS.enable, { id: owner.id })).toMatchObject({ code: 'UNAUTHENTICATED' });
  await act(admin, 'enable', owner);
  await app.sql(`update users set role = 'USER' where id = $1`, [owner.id]);
  expect(await program.error(SEARCH)).toMatchObject({ reason: 'NOT_ALLOWED' });
});

test.each([
  ['confirmEmail', 'userConfirmEmail'],
  ['correctEmail', 'userCorrectEmail'],
  ['sendReset', 'userSendReset'],
  ['clearSecondFactors', 'userClearSecondFactors'],
])('%s is for no API key', async (operation, name) => {
  const owner = await signUpConfirmed(app, 'ADMIN');
  const input = { name: 'Helpdesk', operations: [name] };
  expect(await owner.error(CREATE_KEY, { input })).toMatchObject({ code: 'BAD_USER_INPUT' });
  const program = await keyFor(owner, ['userSearch']);
  await app.sql('update api_keys set operations = $2 where account_id = $1', [owner.id, [name]]);
  expect(await program.error(MUTATIONS[operation], { id: admin.id })).toMatchObject({
    reason: 'NOT_FOR_THIS_KEY',
  });
});

test('each change is audited with its actor, and once where repeating it changes nothing', async () => {
  const user = await app.signUp();
  const email = newEmail();
  const times = {
    disable: 1,
    enable: 1,
    endSessions: 2,
    unlock: 2,
    correctEmail: 1,
    confirmEmail: 1,
    sendReset: 2,
  };
  const actions = {
    disable: 'DISABLED',
    enable: 'ENABLED',
    endSessions: 'SESSIONS_REVOKED',
    unlock: 'UNLOCKED',
    correctEmail: 'EMAIL_CHANGED',
    confirmEmail: 'EMAIL_CONFIRMED',
    sendReset: 'RESET_SENT',
  };
  for (const [operation, action] of Object.entries(actions)) {
    const first = await act(admin, operation, user, { email });
    expect(await act(admin, operation, user, { email })).toEqual(first);
    const actors = (await auditOf(app, user, action)).map(({ actor }) => actor);
    expect(actors, operation).toEqual(Array(times[operation]).fill(admin.id));
  }
});

test('the audit trail is filtered by time, both ends included', async () => {
  await app.sql(
    `insert into audit_events (at, action, kind, detail)
     select '2021-03-01T00:00Z'::timestamptz + n * interval '24 hours', 'LOCKED', 'past', n from generate_series(0, 3) n`,
  );
  const details = async (filter) =>
    (await admin.data(`{ auditEvents(kind: "past", ${filter}) { nodes { detail } } }`)).auditEvents.nodes.map(
      ({ detail }) => detail,
    );
  expect(await details('from: "2021-03-02", to: "2021-03-03"')).toEqual(['2', '1']);
  expect(await details('from: "2021-03-03T00:00:00.001Z"')).toEqual(['3']);
  expect(await details('to: "2021-03-01T23:00:00-01:00", first: 1')).toEqual(['1']);
});

test('mutations count against the admin’s limit, and mail against the recipient’s', async () => {
  const limited = await startApp({
    RATE_LIMIT: 'on',
    RATE_LIMIT_ADMIN_ACCOUNT: '5/1h',
    RATE_LIMIT_MAIL_ACCOUNT: '2/1h',
  });
  const busy = await limited.signUpAdmin();
  const email = newEmail();
  const user = await invite(busy, { email });
  await act(busy, 'sendReset', user);
  expect(await busy.error(INVITE, { input: { email } })).toMatchObject({ code: 'RATE_LIMITED' });
  expect(await busy.error(MUTATIONS.sendReset, user)).toMatchObject({ code: 'RATE_LIMITED' });
  await act(busy, 'unlock', user);
  for (const operation of Object.values(MUTATIONS))
    expect(await busy.error(operation, user)).toMatchObject({ code: 'RATE_LIMITED' });
  expect(await busy.error(INVITE, { input: { email: newEmail() } })).toMatchObject({ code: 'RATE_LIMITED' });
  expect(await act(await limited.signUpAdmin(), 'unlock', user)).toMatchObject({ email });
});
