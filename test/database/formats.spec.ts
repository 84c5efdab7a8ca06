import { beforeAll, describe, expect, test } from 'vitest';
import { migrations } from '#app/platform/database/migrations/index.js';
import { useApp } from '../support/app.js';
import { createDatabase } from '../support/database.js';
import { CONFIRM, CREATE_POST, LOGIN, RESET } from '../support/operations.js';
import { logInWithPasskey } from '../support/passkeys.js';
import { challengeFor, codeOf, COMPLETE_LOGIN } from '../support/second-factors.js';
import { useSmtp } from '../support/smtp.js';
import { SoftwarePasskey } from '../support/software-passkey.js';
import { SSO_COMPLETE, useProviderFiles } from '../support/sso.js';
import { structureOf } from './contents.js';
import { dumpOf, FORMATS, restoreFormat } from './formats.js';

test('the newest migration is in a fixture (if not: npm run format-fixture)', () => {
  const newest = `'${migrations.at(-1).name}'`;
  expect(FORMATS.filter((release) => dumpOf(release).includes(newest))).not.toEqual([]);
});

const fileOf = useProviderFiles();

describe.each(FORMATS)('a database of release %s', (release) => {
  let keys;
  let owner;
  const smtp = useSmtp();
  const app = useApp(async () => {
    const DATABASE_URL = await createDatabase('template1');
    keys = await restoreFormat(release, DATABASE_URL);
    const SSO_FILE = keys.sso && fileOf([keys.sso.provider]);
    return { ...keys.settings, DATABASE_URL, SMTP_URL: smtp.url, SSO_FILE };
  });
  beforeAll(() => void (owner = app.guest.bearer(keys.liveToken)));

  test('is migrated to what a new database has, so no released migration was edited', async () => {
    expect(await structureOf(app.environment.DATABASE_URL)).toEqual(
      await structureOf(await createDatabase()),
    );
  });

  test('gives the answers that it gave then', async () => {
    expect(keys.answers).not.toEqual([]);
    for (const { query, data } of keys.answers) expect(await owner.data(query)).toEqual(data);
  });

  test('keeps its sessions, imported ones too, and its passwords', async () => {
    const { me } = await app.guest.with(keys.importedHeaders).data('{ me { email } }');
    expect(me.email).toBe(keys.importedHeaders.uid);
    for (const { email, password } of keys.logins)
      expect(await (await app.logIn(email, password)).isSignedIn()).toBe(true);
  });

  test('sends its queued mail, whose links work', async () => {
    const tokenOf = async ({ to, subject }) => (await smtp.next(to, new RegExp(`^${subject}$`))).token;
    const { confirmation, reset, unlock } = keys.mails;
    const { confirm } = await app.guest.data(CONFIRM, { token: await tokenOf(confirmation) });
    expect(confirm.authenticatable.email).toBe(confirmation.to);

    await app.guest.data(RESET, { token: await tokenOf(reset), password: 'a new password' });
    await app.logIn(reset.to, 'a new password');

    expect((await app.guest.error(LOGIN, keys.locked)).code).toBeDefined();
    await app.guest.data(
      `mutation { userUnlockWithToken(unlockToken: "${await tokenOf(unlock)}") { __typename } }`,
    );
    await app.logIn(keys.locked.email, keys.locked.password);
  });

  test.runIf(release !== '0.1.0')('keeps the password of a second registration for its link', async () => {
    const { email, password, subject } = keys.registeredTwice;
    await app.guest.data(CONFIRM, { token: (await smtp.next(email, new RegExp(`^${subject}$`))).token });
    expect(await (await app.logIn(email, password)).isSignedIn()).toBe(true);
  });

  test.runIf(release !== '0.1.0')('keeps second factors, API keys and disabled accounts', async () => {
    const { email, secret, recoveryCode, passkey, apiKey, challenge, disabled } = keys.secured;
    await app.guest.data(COMPLETE_LOGIN, { challenge, code: codeOf(secret) });
    await app.guest.data(COMPLETE_LOGIN, { challenge: await challengeFor(app, email), code: recoveryCode });
    expect((await logInWithPasskey(app.guest, new SoftwarePasskey(passkey))).email).toBe(email);
    expect(await app.guest.bearer(apiKey).data('{ me { email } }')).toEqual({ me: { email } });
    expect(await app.guest.error(LOGIN, disabled)).toMatchObject({ reason: 'ACCOUNT_DISABLED' });
  });

  test.runIf(release !== '0.1.0')('keeps identities, sign-ins on their way, and SCIM’s users', async () => {
    const { provider, id, trip, users } = keys.sso;
    const { body } = await app.guest.http.get('/scim/v2/Users').auth(provider.scimToken, { type: 'bearer' });
    expect(body.Resources).toEqual(users);
    expect((await app.guest.data(SSO_COMPLETE, trip)).login.authenticatable.id).toBe(String(id));
    expect(await app.sql(`select from audit_events where action = 'IDENTITY_LINKED'`)).toHaveLength(1);
  });

  test('takes new rows, and still knows its fares for duplicates', async () => {
    await (await app.signUp()).data(CREATE_POST, { input: { title: 'New', content: 'Text' } });
    const flights = [...keys.fares, { ...keys.fares[0], totalPrice: 1 }];
    const { flightsRecord } = await owner.data(
      'mutation ($flights: [FlightInput!]!) { flightsRecord(input: { flights: $flights }) { imported duplicates } }',
      { flights },
    );
    expect(flightsRecord).toEqual({ imported: 1, duplicates: keys.fares.length });
  });
});
