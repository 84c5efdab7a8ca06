import { describe, expect, test } from 'vitest';
import { auditOf, INVITE, QUEUED } from '../administration/operations.js';
import { keyFor } from '../support/api-keys.js';
import { newEmail, useApp } from '../support/app.js';
import { airside } from '../support/cli.js';
import { useDirectory } from '../support/oidc.js';
import { CONFIRM, LOGIN, LOGOUT, PASSWORD, RESET, SEND_RESET } from '../support/operations.js';
import { enrolPasskey, PASSKEY_REMOVE, PASSKEYS } from '../support/passkeys.js';
import { ageSessions, enrolTotp, SECOND_FACTORS, signUpConfirmed } from '../support/second-factors.js';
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

const ME = '{ me { email fullName confirmedAt role signInCount } }';

const directory = useDirectory();
const smtp = useSmtp();
const fileOf = useProviderFiles();
const app = useApp(() => ({
  SMTP_URL: smtp.url,
  ENCRYPTION_KEY: QUEUED.ENCRYPTION_KEY,
  SSO_FILE: fileOf([
    directory.entry('acme', { domains: ['acme.example', 'Müller.example'] }),
    directory.entry('closed', { domains: ['closed.example'], createAccounts: false }),
    directory.entry('public'),
    directory.entry('renamed', {
      domains: ['renamed.example'],
      claims: { subject: 'oid', email: 'upn', emailVerified: 'xms_edov' },
      requiredClaims: { hd: 'renamed.example' },
    }),
  ]),
}));

const signIn = (provider, person, client = app.guest) => signInThrough(client, directory, provider, person);
const refusalOf = async (provider, person, client = app.guest) =>
  (await client.error(SSO_COMPLETE, await roundTrip(client, directory, provider, person))).reason;
const providersOf = async (user) => (await user.data(SSO_IDENTITIES)).identities.map((one) => one.providerId);

/** A local account that has the person's address. */
async function localTwinOf(person, { isConfirmed = true } = {}) {
  const user = await app.signUp(person.email);
  if (isConfirmed) await app.sql('update users set confirmed_at = now() where id = $1', [user.id]);
  return user;
}

async function resetPasswordOf({ email }) {
  await app.guest.data(SEND_RESET, { email });
  await app.guest.data(RESET, { token: (await smtp.next(email, /reset/i)).token, password: PASSWORD });
  return app.logIn(email);
}

test('providers are listed, all or by the domain of an address in any spelling', async () => {
  const idsFor = async (email) => {
    const { ssoProviders } = await app.guest.data(
      'query ($email: String) { ssoProviders(email: $email) { id } }',
      { email },
    );
    return ssoProviders.map(({ id }) => id);
  };
  expect(await idsFor(null)).toEqual(['acme', 'closed', 'public', 'renamed']);
  for (const email of [' Zoe@ACME.example ', 'zoe@müller.example', 'zoe@xn--mller-kva.example'])
    expect(await idsFor(email), email).toEqual(['acme']);
  for (const email of ['zoe@sub.acme.example', 'zoe@notacme.example', 'acme.example@other.example', ''])
    expect(await idsFor(email), email).toEqual([]);
});

describe('a first sign-in', () => {
  test('makes a confirmed account with the person’s names, and the next finds it', async () => {
    const person = directory.add('acme.example', { given_name: ' Zoë ', family_name: '✈'.repeat(101) });
    const first = await signIn('acme', person);
    const second = await signIn('acme', person);
    expect(second.id).toBe(first.id);
    expect((await second.data(ME)).me).toEqual({
      email: person.email,
      fullName: `Zoë ${'✈'.repeat(100)}`,
      confirmedAt: expect.any(String),
      role: 'USER',
      signInCount: 2,
    });
    expect(await auditOf(app, first, 'SIGNED_IN')).toEqual(Array(2).fill({ actor: null, detail: 'acme' }));
    await smtp.drained(app);
    expect(smtp.mailsTo(person.email)).toEqual([]);
  });

  test('makes one account, also when several arrive at once', async () => {
    const person = directory.add('acme.example');
    const trips = await Promise.all([1, 2, 3, 4].map(() => roundTrip(app.guest, directory, 'acme', person)));
    const answers = await Promise.all(trips.map((trip) => app.guest.data(SSO_COMPLETE, trip)));
    expect(new Set(answers.map(({ login }) => login.authenticatable.id)).size).toBe(1);
  });

  test('makes none for a page that may not have the session, and leaves the code usable', async () => {
    const person = directory.add('acme.example');
    const trip = await roundTrip(app.guest, directory, 'acme', person);
    const foreign = app.guest.with({ 'x-session-transport': 'cookie', origin: 'https://other.example' });
    expect((await foreign.error(SSO_COMPLETE, trip)).reason).toBe('COOKIE_ORIGIN_NOT_ALLOWED');
    expect(await app.sql('select from users where email = $1', [person.email])).toEqual([]);
    await app.guest.data(SSO_COMPLETE, trip);
  });

  test('makes none where the provider is set not to, but joins one that an admin has made', async () => {
    const person = directory.add('closed.example');
    expect(await refusalOf('closed', person)).toBe('SSO_NO_ACCOUNT');
    const admin = await app.signUpAdmin();
    const { userCreate } = await admin.data(
      `mutation { userCreate(input: { email: "${person.email}" }) { user { id } } }`,
    );
    expect((await signIn('closed', person)).id).toBe(Number(userCreate.user.id));
  });

  test.each([
    undefined,
    '',
    'no address',
    'two@acme.example, more@acme.example',
    'nul\0@acme.example',
    { a: 1 },
  ])('is refused with the address %j', async (email) => {
    expect(await refusalOf('acme', directory.add('acme.example', { email }))).toBe('SSO_NO_ADDRESS');
  });

  test('reads the claims that the entry names', async () => {
    const claims = { oid: 'object 1', upn: 'upn@renamed.example', hd: 'renamed.example', xms_edov: true };
    const first = await signIn('renamed', directory.add('other.example', claims));
    expect(first.email).toBe(claims.upn);
    expect((await signIn('renamed', directory.add('other.example', claims))).id).toBe(first.id);

    const unmarked = directory.add('other.example', { ...claims, oid: 'object 2', xms_edov: undefined });
    expect(await refusalOf('renamed', unmarked)).toBe('SSO_ADDRESS_TAKEN');
    const outsider = directory.add('renamed.example', { ...claims, hd: undefined });
    await expect(signIn('renamed', outsider)).rejects.toThrow('SSO_DENIED');
    const nameless = directory.add('renamed.example', { ...claims, oid: undefined });
    await expect(signIn('renamed', nameless)).rejects.toThrow('SSO_INVALID_ANSWER');
  });
});

describe('an identity is the provider and its subject', () => {
  test('so a changed address is the same person, whose account follows it', async () => {
    const person = directory.add('acme.example');
    const before = await signIn('acme', person);
    await app.guest.data(SEND_RESET, { email: person.email });
    const { token } = await smtp.next(person.email);
    person.email = `married.${person.email}`;
    expect(await signIn('acme', person)).toMatchObject({ id: before.id, email: person.email });
    expect((await app.guest.error(RESET, { token, password: PASSWORD })).reason).toBe('INVALID_TOKEN');
  });

  test('and the account keeps its address if the new one is taken, foreign, unverified or missing', async () => {
    const taken = (await localTwinOf(directory.add('acme.example'))).email;
    const changes = [
      { email: taken },
      { email: newEmail() },
      { email: 'unverified@acme.example', email_verified: false },
      { email: undefined },
    ];
    for (const change of changes) {
      const person = directory.add('acme.example');
      const { id, email } = await signIn('acme', person);
      expect(await signIn('acme', Object.assign(person, change))).toMatchObject({ id, email });
    }
  });

  test('and an account that has another address than its identity keeps it, such as a shared one', async () => {
    const shared = await localTwinOf(directory.add('acme.example'));
    const person = directory.add('acme.example');
    const kept = { id: shared.id, email: shared.email };
    expect(await signIn('acme', person, shared)).toMatchObject(kept);
    person.email = `married.${person.email}`;
    expect(await signIn('acme', person)).toMatchObject(kept);
  });

  test('so the same subject at another provider is someone else', async () => {
    const person = directory.add('acme.example');
    await signIn('acme', person);
    expect(await refusalOf('public', person)).toBe('SSO_ADDRESS_TAKEN');
  });

  test('and so is the same subject of another issuer under the provider’s id', async () => {
    const person = directory.add('acme.example');
    const user = await signIn('acme', person);
    await app.sql(`update sso_identities set issuer = 'https://old.example' where account_id = $1`, [
      user.id,
    ]);
    expect((await signIn('acme', directory.add('acme.example', { sub: person.sub }))).id).not.toBe(user.id);
    expect((await signIn('acme', directory.add('acme.example', { email: user.email }))).id).toBe(user.id);
  });

  test('so a newcomer with a leaver’s address gets that account only after an operator has unlinked it', async () => {
    const leaver = await signIn('acme', directory.add('acme.example'));
    const newcomer = directory.add('acme.example', { email: leaver.email });
    expect(await refusalOf('acme', newcomer)).toBe('SSO_OTHER_IDENTITY');
    expect(await auditOf(app, leaver, 'SIGN_IN_FAILED')).toEqual([
      { actor: null, detail: 'acme: SSO_OTHER_IDENTITY' },
    ]);

    const unlink = ['users', 'unlink', '--email', leaver.email, '--provider', 'acme'];
    expect(await airside(unlink, app.environment)).toMatchObject({ code: 0 });
    expect(await leaver.isSignedIn()).toBe(false);
    expect((await signIn('acme', newcomer)).id).toBe(leaver.id);
  });
});

describe('an existing account is joined by its address', () => {
  test.each([true, 'true', undefined])(
    'when the provider speaks for the domain, and email_verified is %j',
    async (mark) => {
      const person = directory.add('acme.example', { email_verified: mark });
      const local = await localTwinOf(person);
      person.email = person.email.toUpperCase();
      expect((await signIn('acme', person)).id).toBe(local.id);
      await smtp.next(local.email, /provider was linked/);
      expect(await local.isSignedIn()).toBe(true);
      await app.logIn(local.email);
    },
  );

  test.each([
    ['outside its domains', 'acme', () => directory.add('other.example')],
    ['under one of its domains', 'acme', () => directory.add('sub.acme.example')],
    ['of a provider without domains', 'public', () => directory.add('acme.example')],
    ['that is unverified', 'acme', () => directory.add('acme.example', { email_verified: false })],
    [
      'that is unverified, in words',
      'acme',
      () => directory.add('acme.example', { email_verified: 'false' }),
    ],
  ])('but not by an address %s', async (_case, provider, newPerson) => {
    for (const isConfirmed of [true, false]) {
      const person = newPerson();
      const local = await localTwinOf(person, { isConfirmed });
      expect(await refusalOf(provider, person)).toBe('SSO_ADDRESS_TAKEN');
      expect(await providersOf(local)).toEqual([]);
    }
  });

  test('and whoever registered an unconfirmed one keeps no password, session, factor, key or identity', async () => {
    const person = directory.add('acme.example');
    const squatter = await localTwinOf(person);
    const squattersIdentity = directory.add('other.example');
    await signIn('public', squattersIdentity, squatter);
    const key = await keyFor(squatter, ['me']);
    await enrolPasskey(await enrolTotp(squatter));
    await app.sql('update users set confirmed_at = null where id = $1', [squatter.id]);

    const owner = await signIn('acme', person);
    expect(owner.id).toBe(squatter.id);
    expect((await owner.data(ME)).me.confirmedAt).not.toBeNull();
    expect([await squatter.isSignedIn(), await key.isSignedIn()]).toEqual([false, false]);
    expect((await app.guest.error(LOGIN, { email: person.email, password: PASSWORD })).reason).toBe(
      'INVALID_CREDENTIALS',
    );
    expect((await owner.data(SECOND_FACTORS)).factors).toMatchObject({ totp: false, passkeys: 0 });
    expect(await providersOf(owner)).toEqual(['acme']);
    expect((await signIn('public', squattersIdentity)).id).not.toBe(owner.id);
  });
});

describe('an address that the provider cannot vouch for', () => {
  test('gets an unconfirmed account, whose link needs that account’s session', async () => {
    const user = await signIn('public', directory.add('other.example'));
    expect((await user.data(ME)).me.confirmedAt).toBeNull();
    const { token } = await smtp.next(user.email, /confirm/i);
    expect((await app.guest.error(CONFIRM, { token })).reason).toBe('PROOF_REQUIRED');
    await user.data(CONFIRM, { token });
    expect((await user.data(ME)).me.confirmedAt).not.toBeNull();
  });

  test('goes to the mailbox’s owner with a reset, which unlinks the identity', async () => {
    const stranger = directory.add('other.example');
    const session = await signIn('public', stranger);
    expect(await providersOf(await resetPasswordOf(session))).toEqual([]);
    expect(await session.isSignedIn()).toBe(false);
    expect(await refusalOf('public', stranger)).toBe('SSO_ADDRESS_TAKEN');
  });

  test('whereas a reset keeps the identity of the address’s own provider', async () => {
    const user = await signIn('acme', directory.add('acme.example'));
    expect(await providersOf(await resetPasswordOf(user))).toEqual(['acme']);
  });

  test('but not that of a provider which has since lost the domain', async () => {
    const user = await signIn('public', directory.add('other.example'));
    await app.sql('update sso_identities set is_vouched = true where account_id = $1', [user.id]);
    expect(await providersOf(await resetPasswordOf(user))).toEqual([]);
  });

  test('is not taken for an invited user’s, even if it never got a session', async () => {
    const { id, email } = await signIn('public', directory.add('other.example'));
    // As when a veto has refused its first sign-in.
    await app.sql('update users set sign_in_count = 0 where id = $1', [id]);
    const admin = await app.signUpAdmin();
    expect(await admin.problems(INVITE, { input: { email } })).toEqual(['email:TAKEN']);
  });
});

describe('linking from a session', () => {
  test('joins any identity to a fresh session’s account, whose address stays', async () => {
    const local = await signUpConfirmed(app);
    const person = directory.add('acme.example');
    expect(await signIn('acme', person, local)).toMatchObject({ id: local.id, email: local.email });
    expect(await signIn('acme', person)).toMatchObject({ id: local.id, email: local.email });
    expect((await local.data(SSO_IDENTITIES)).identities).toEqual([
      { id: expect.any(String), providerId: 'acme', providerName: 'Acme', email: person.email },
    ]);
    await smtp.next(local.email, /provider was linked/);
  });

  test('is refused to an old session, at the start or, where its own identity could have come back, at the end', async () => {
    const local = await localTwinOf(directory.add('acme.example'));
    await ageSessions(app, local.id);
    expect((await local.error(SSO_BEGIN, { provider: 'public' })).reason).toBe('RECENT_PROOF_REQUIRED');
    expect(await refusalOf('acme', directory.add('acme.example'), local)).toBe('RECENT_PROOF_REQUIRED');
    expect(await providersOf(local)).toEqual([]);
  });

  test('is refused once that session has ended', async () => {
    const local = await signUpConfirmed(app);
    const trip = await roundTrip(local, directory, 'public', directory.add('other.example'));
    await local.data(LOGOUT);
    expect((await app.guest.error(SSO_COMPLETE, trip)).reason).toBe('INVALID_CHALLENGE');
  });

  test('does not happen to a flow that a guest began, whoever completes it', async () => {
    const local = await signUpConfirmed(app);
    await local.data(
      SSO_COMPLETE,
      await roundTrip(app.guest, directory, 'public', directory.add('other.example')),
    );
    expect(await providersOf(local)).toEqual([]);
  });

  test('takes no identity from another account, and no second one at a provider', async () => {
    const person = directory.add('other.example');
    const holder = await signIn('public', person);
    expect(await refusalOf('public', person, await signUpConfirmed(app))).toBe('SSO_IDENTITY_TAKEN');
    expect(await refusalOf('public', directory.add('other.example'), holder)).toBe('SSO_OTHER_IDENTITY');
  });
});

describe('unlinking', () => {
  const idsOf = async (user) => (await user.data(SSO_IDENTITIES)).identities.map(({ id }) => ({ id }));

  test('signs out the other devices that came through it, and leaves the last way in', async () => {
    const user = await signIn('acme', directory.add('acme.example'));
    const otherDevice = await signIn('public', directory.add('other.example'), user);
    const [atAcme, atPublic] = await idsOf(user);
    expect(await user.data(SSO_UNLINK, atPublic)).toEqual({ unlink: { deletedId: atPublic.id } });
    expect(await otherDevice.isSignedIn()).toBe(false);
    await smtp.next(user.email, /unlinked/);
    expect((await user.error(SSO_UNLINK, atAcme)).reason).toBe('LAST_WAY_IN');
    expect(await providersOf(user)).toEqual(['acme']);
  });

  test('of two identities at once leaves one', async () => {
    const user = await signIn('acme', directory.add('acme.example'));
    await signIn('public', directory.add('other.example'), user);
    await Promise.all((await idsOf(user)).map((identity) => user.send(SSO_UNLINK, identity)));
    expect(await providersOf(user)).toHaveLength(1);
  });

  test('counts a passkey as a way in, which then stays itself', async () => {
    const user = await enrolPasskey(await signIn('acme', directory.add('acme.example')));
    await user.data(SSO_UNLINK, (await idsOf(user))[0]);
    expect((await user.error(PASSKEY_REMOVE, { id: user.passkeyId })).reason).toBe('LAST_WAY_IN');
    expect((await user.data(PASSKEYS)).passkeys).toHaveLength(1);
  });

  test('does not count an identity whose provider is gone, and can remove it', async () => {
    const user = await signIn('acme', directory.add('acme.example'));
    await signIn('public', directory.add('other.example'), user);
    await app.sql(
      `update sso_identities set provider = 'gone' where account_id = $1 and provider = 'public'`,
      [user.id],
    );
    const [live, gone] = (await user.data(SSO_IDENTITIES)).identities;
    expect(gone).toMatchObject({ providerId: 'gone', providerName: null });
    expect((await user.error(SSO_UNLINK, { id: live.id })).reason).toBe('LAST_WAY_IN');
    await user.data(SSO_UNLINK, { id: gone.id });
  });

  test('needs a recent proof, and reaches nobody else’s identity', async () => {
    const user = await signUpConfirmed(app);
    await signIn('public', directory.add('other.example'), user);
    const [identity] = await idsOf(user);
    const other = await signUpConfirmed(app);
    for (const id of [identity.id, 'no uuid'])
      expect((await other.error(SSO_UNLINK, { id })).code).toBe('NOT_FOUND');
    await ageSessions(app, user.id);
    expect((await user.error(SSO_UNLINK, identity)).reason).toBe('RECENT_PROOF_REQUIRED');
  });
});

describe('an account with no password', () => {
  const DELETE = 'mutation { userDelete(input: {}) { deletedId } }';
  const SET_PASSWORD = `mutation { userChangePassword(password: "${PASSWORD}", passwordConfirmation: "${PASSWORD}") { __typename } }`;
  const MOVE = `mutation ($email: String!) { userChangeEmail(email: $email) { authenticatable { unconfirmedEmail } } }`;

  test('proves itself at its provider, exports its identity, and deletes itself with it', async () => {
    const person = directory.add('acme.example');
    const old = await signIn('acme', person);
    await ageSessions(app, old.id);
    for (const operation of [DELETE, SET_PASSWORD, MOVE])
      expect((await old.error(operation, { email: newEmail() })).reason).toBe('RECENT_PROOF_REQUIRED');

    const proven = await signIn('acme', person, old);
    const { userExportData } = await proven.data('mutation { userExportData { json } }');
    expect(JSON.parse(userExportData.json).ssoIdentities).toMatchObject([
      { provider: 'acme', subject: person.sub },
    ]);
    await proven.data(DELETE);
    expect(await app.sql('select from sso_identities where subject = $1', [person.sub])).toEqual([]);
    expect((await signIn('acme', person)).id).not.toBe(old.id);
  });

  test('changes its address and sets a first password, which is needed from then on', async () => {
    const user = await signIn('acme', directory.add('acme.example'));
    const email = newEmail();
    expect((await user.data(MOVE, { email })).userChangeEmail.authenticatable.unconfirmedEmail).toBe(email);
    expect(await user.data('{ userHasPassword }')).toEqual({ userHasPassword: false });
    await user.data(SET_PASSWORD);
    expect(await user.data('{ userHasPassword }')).toEqual({ userHasPassword: true });
    for (const operation of [DELETE, SET_PASSWORD, MOVE])
      expect(await user.problems(operation, { email })).toEqual(['currentPassword:REQUIRED']);
  });

  test('cannot be locked by a stranger’s guesses', async () => {
    const person = directory.add('acme.example');
    const { id, email } = await signIn('acme', person);
    await app.sql('update users set failed_attempts = 1000 where id = $1', [id]);
    await app.guest.error(LOGIN, { email, password: 'a guess' });
    expect((await signIn('acme', person)).id).toBe(id);
  });
});

test.each([
  ['ACCOUNT_LOCKED', 'update users set locked_at = now() where id = $1'],
  ['ACCOUNT_DISABLED', `insert into disabled_accounts values ('user', $1, now())`],
])(
  'an account that is shut out between a flow’s start and its end gets no session: %s',
  async (reason, shutOut) => {
    const [known, joining] = [directory.add('acme.example'), directory.add('acme.example')];
    const accounts = [await signIn('acme', known), await localTwinOf(joining)];
    for (const [index, person] of [known, joining].entries()) {
      const { id } = accounts[index];
      const trip = await roundTrip(app.guest, directory, 'acme', person);
      await app.sql(shutOut, [id]);
      expect((await app.guest.error(SSO_COMPLETE, trip)).reason).toBe(reason);
      expect(await app.sql('select from sessions where account_id = $1', [id])).toHaveLength(1);
    }
    expect(await app.sql('select from sso_identities where subject = $1', [joining.sub])).toEqual([]);
  },
);
