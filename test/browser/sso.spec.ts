import { describe, expect, test } from 'vitest';
import { freePort } from '../support/free-port.js';
import { useDirectory } from '../support/oidc.js';
import { PASSWORD } from '../support/operations.js';
import { ScimClient, tokenOf } from '../support/scim.js';
import { ageSessions, enrolTotp, signUpConfirmed } from '../support/second-factors.js';
import { useProviderFiles } from '../support/sso.js';
import { appCode, plugInDevice } from './authenticators.js';
import { checkLooks, section, sees, submit, useSite } from './browser.js';

const LONG_NAME = 'Initech <b>Worldwide</b> Staff and Contractors Directory';

// The provider is at 127.0.0.1 and Airside at localhost, so that the trip is between two sites.
const directory = useDirectory();
const fileOf = useProviderFiles();
const closedPort = await freePort();

function useSsoSite(settings = {}, options = {}) {
  const providersAt = (origin) => [
    directory.entry(
      `acme${new URL(origin).port}`,
      { name: 'Acme', domains: ['acme.example'], required: true, scimToken: tokenOf('acme') },
      origin,
    ),
    directory.entry(`globex${new URL(origin).port}`, { name: 'Globex', domains: ['globex.example'] }, origin),
    directory.entry('initech', { name: LONG_NAME, issuer: `http://127.0.0.1:${closedPort}` }, origin),
  ];
  const settingsAt = (origin) => ({
    SSO_FILE: fileOf(providersAt(origin)),
    REDIRECT_ALLOWLIST: origin.replace('localhost', '127.0.0.1'),
    LOG_LEVEL: 'silent',
    ...settings,
  });
  const { app, open } = useSite(settingsAt, options, 'localhost');
  const mayVisit = () => [directory.issuer, app.guest.url];
  return { app, open: (path, options = {}) => open(path, { mayVisit: mayVisit(), ...options }) };
}

const pathOf = (page) => page.url().slice(new URL(page.url()).origin.length);
const buttonsOf = (scope) => scope.getByRole('button').allInnerTexts();
const reachesProvider = (page) => page.getByLabel('Subject').waitFor();

async function logInAtProvider(page, person) {
  await reachesProvider(page);
  await submit(page, 'Sign in', { Subject: person.sub });
}

/** The provider forgets who is there, and so shows its form at the next visit. */
const leaveProvider = (page) => page.context().clearCookies({ domain: '127.0.0.1' });

async function signInThrough(page, name, person) {
  await submit(page, `Sign in with ${name}`);
  await logInAtProvider(page, person);
  await page.getByRole('button', { name: 'Sign out' }).waitFor();
  await leaveProvider(page);
}

async function idOf(app, { email }) {
  const [account] = await app.sql('select id from users where email = $1', [email]);
  return account?.id;
}

/** Fills as the page calls the API. */
function recordCalls(page) {
  const bodies = [];
  page.on('request', (request) => request.url().endsWith('/graphql') && bodies.push(request.postData()));
  return bodies;
}

describe('with providers', () => {
  const { app, open } = useSsoSite();

  async function openAs(name, person, path) {
    const page = await open(path);
    await signInThrough(page, name, person);
    await page.waitForURL((url) => url.pathname + url.search === path);
    return page;
  }

  async function proveThrough(page, name, person) {
    await submit(page.getByRole('dialog'), `Confirm with ${name}`);
    await logInAtProvider(page, person);
    await sees(page, 'You can now repeat the step');
    await leaveProvider(page);
  }

  test('a first sign-in makes the account, ends at the page that was asked for, and leaves no trace', async () => {
    const person = directory.add('globex.example');
    const page = await open('/account');
    await sees(page, 'Sign in with Globex');
    await checkLooks(page, 'sso-sign-in');
    await signInThrough(page, 'Globex', person);
    await sees(page, `${person.email} is confirmed`);
    expect(pathOf(page)).toBe('/account');
    expect(await page.getByLabel('Current password').count()).toBe(0);
    await checkLooks(page, 'sso-account');

    expect(await page.evaluate('sessionStorage.length')).toBe(0);
    const devTools = await page.context().newCDPSession(page);
    const { entries } = await devTools.send('Page.getNavigationHistory');
    expect(entries.map(({ url }) => url).join()).not.toContain('ssoCode');
  });

  test('a page that is open at the other loopback name gets its session there', async () => {
    const person = directory.add('globex.example');
    const page = await open(`${app.guest.url}/account`);
    await submit(page, 'Sign in with Globex');
    await logInAtProvider(page, person);
    await sees(page, `${person.email} is confirmed`);
    expect(page.url()).toBe(`${app.guest.url}/account`);
  });

  test('a required domain goes to its provider from each form, and no password is sent', async () => {
    const person = directory.add('acme.example');
    const page = await open('/forgot-password');
    const calls = recordCalls(page);
    await submit(page, 'Send a link', { Email: person.email });
    await reachesProvider(page);

    for (const [path, button] of [
      ['/sign-up', 'Sign up'],
      ['/sign-in?back=/account', 'Sign in'],
    ]) {
      await page.goto(path);
      await page.getByLabel('Password').fill(PASSWORD);
      await page.getByLabel('Email').fill(person.email.toUpperCase());
      await sees(page, 'This address signs in with Acme');
      expect(await page.getByLabel('Password').count()).toBe(0);
      await checkLooks(page, `sso-required-${button.slice(-2)}`);
      await submit(page, button);
      await reachesProvider(page);
    }
    await logInAtProvider(page, person);
    await sees(page, 'Acme manages this address');
    expect(calls.join()).not.toContain(PASSWORD);
    expect(
      await page
        .getByRole('main')
        .getByRole('button', { name: /password|email/ })
        .count(),
    ).toBe(0);
    await checkLooks(page, 'sso-required-account');
  });

  test('a form that is sent before the page knows the domain still keeps the password back', async () => {
    const page = await open('/sign-in');
    const calls = recordCalls(page);
    let answer;
    const isSent = new Promise((resolve) => (answer = resolve));
    await page.route('**/graphql', (route) => isSent.then(() => route.continue()));
    await submit(page, 'Sign in', { Email: 'quick@acme.example', Password: PASSWORD });
    answer();
    await reachesProvider(page);
    expect(calls.join()).not.toContain(PASSWORD);
  });

  test('other addresses keep their password, and a passkey of a required domain leads to the provider', async () => {
    const user = await signUpConfirmed(app);
    const page = await open('/account/security');
    await plugInDevice(page);
    await submit(page, 'Sign in', { Email: user.email, Password: PASSWORD });
    await submit(page, 'Add a passkey', { 'Name of a new passkey': 'Laptop' });
    await sees(page, 'The passkey is added');
    await app.sql(`update users set email = 'passkey@acme.example' where id = $1`, [user.id]);
    await page.goto('/sign-in');
    await submit(page, 'Sign in with a passkey');
    await reachesProvider(page);
  });

  test('after Back or Cancel at the provider, the sign-in can be tried again', async () => {
    const page = await open('/account');
    await submit(page, 'Sign in with Globex');
    await reachesProvider(page);
    await page.goBack({ waitUntil: 'commit' });
    await submit(page, 'Sign in with Globex');
    await reachesProvider(page);
    await submit(page, 'Cancel');
    await sees(page.getByRole('alert'), 'was cancelled');
    expect(page.url()).not.toContain('ssoError');
    await checkLooks(page, 'sso-cancelled');

    await page.getByRole('link', { name: 'Back to sign in' }).click();
    await signInThrough(page, 'Globex', directory.add('globex.example'));
    await section(page, 'Profile').waitFor();
  });

  test('a page that stays, as after Stop or in the back-forward cache, is not left busy', async () => {
    const page = await open('/sign-in');
    // A browser stays where it is when the answer has no content.
    await page.route(`${directory.issuer}/**`, (route) => route.fulfill({ status: 204 }), { times: 1 });
    const stopped = page.waitForResponse((response) => response.status() === 204);
    await submit(page, 'Sign in with Globex');
    await stopped;
    await submit(page, 'Sign in with Globex');
    await reachesProvider(page);
    expect(new URL(page.url()).origin).toBe(directory.issuer);
  });

  test('the providers are offered when the stored session turns out to have ended', async () => {
    const user = await app.signUp();
    await app.sql('delete from sessions where account_id = $1', [user.id]);
    const page = await open('/sign-in', { user });
    await page.getByRole('navigation').getByRole('link', { name: 'Sign in' }).waitFor();
    await page.getByLabel('Email').fill('someone@acme.example');
    await sees(page, 'This address signs in with Acme');
    await sees(page, 'Sign in with Globex');
    expect(await page.getByRole('alert').count()).toBe(0);
  });

  test('a provider that is down is named, and the page stays', async () => {
    const page = await open('/sign-in');
    await submit(page, `Sign in with ${LONG_NAME}`);
    await sees(page.getByRole('alert'), `Signing in with ${LONG_NAME} is not possible just now`);
    await checkLooks(page, 'sso-down');
  });

  test('each ssoError has the client’s own words, and text in a link is never shown', async () => {
    const page = await open('/sign-in');
    for (const [ssoError, words] of [
      ['SSO_EXPIRED', 'took too long'],
      ['SSO_INVALID_ANSWER', 'could not be accepted'],
      ['SSO_PROVIDER_UNAVAILABLE', 'could not be reached'],
      ['Call 555-0100', 'The sign-in failed'],
      ['constructor', 'The sign-in failed'],
    ]) {
      await page.goto(`/sign-in/return?ssoError=${ssoError}`);
      await sees(page.getByRole('alert'), words);
      expect(await page.getByRole('main').innerText()).not.toContain(ssoError);
      expect(pathOf(page)).toBe('/sign-in/return');
    }
    await page.reload();
    await page.getByLabel('Email').waitFor();
  });

  test('a sign-in that is begun in one browser is not finished in another', async () => {
    const person = directory.add('globex.example');
    const first = await open('/sign-in');
    const departure = first.waitForRequest((request) => request.url().startsWith(directory.issuer));
    await submit(first, 'Sign in with Globex');
    const second = await open((await departure).url());
    await logInAtProvider(second, person);
    await sees(second.getByRole('alert'), 'begun in another browser');
    expect(pathOf(second)).toBe('/sign-in/return');
    expect(await idOf(app, person)).toBeUndefined();
  });

  test('a sign-in while someone else is signed in changes the account, and links nothing', async () => {
    const [user, person] = [await signUpConfirmed(app), directory.add('globex.example')];
    const page = await open('/sign-in?back=/account', { user });
    await submit(page, 'Sign in with Globex');
    await logInAtProvider(page, person);
    await sees(page, `${person.email} is confirmed`);
    expect(await idOf(app, person)).not.toBe(user.id);
  });

  test('an account’s second factor is asked for after the provider', async () => {
    const user = await app.signUp('factor@globex.example');
    await app.sql('update users set confirmed_at = now() where id = $1', [user.id]);
    const { secret } = await enrolTotp(user);
    const page = await open('/account');
    await submit(page, 'Sign in with Globex');
    await logInAtProvider(page, directory.add('globex.example', { email: user.email }));
    await sees(page, 'Enter the code');
    await checkLooks(page, 'sso-second-step');
    await submit(page, 'Continue', { Code: appCode(secret, 1) });
    await sees(page, `${user.email} is confirmed`);
  });

  test('a provider is linked after the password, and unlinked', async () => {
    const [user, person] = [await signUpConfirmed(app), directory.add('globex.example')];
    await ageSessions(app, user.id);
    const page = await open('/account/security', { user });
    const identities = section(page, 'Single sign-on');
    await submit(identities, 'Link Globex');
    await submit(page.getByRole('dialog'), 'Confirm', { 'Current password': PASSWORD });
    await logInAtProvider(page, person);
    await sees(page, 'The provider is linked');
    await sees(identities, person.email);
    expect(await buttonsOf(identities)).toEqual(['Unlink', 'Link Acme', `Link ${LONG_NAME}`]);
    await checkLooks(page, 'sso-linked');

    await ageSessions(app, user.id);
    await submit(identities, 'Unlink');
    await page.getByRole('dialog').waitFor();
    await checkLooks(page, 'sso-proof-both');
    await submit(page.getByRole('dialog'), 'Confirm', { 'Current password': PASSWORD });
    await sees(identities, 'The provider is unlinked');
    expect(await identities.getByRole('listitem').count()).toBe(0);
  });

  test('another account’s identity is not linked, and the page leads back', async () => {
    const person = directory.add('globex.example');
    await openAs('Globex', person, '/account');
    const page = await open('/account/security', { user: await signUpConfirmed(app) });
    await submit(page, 'Link Globex');
    await logInAtProvider(page, person);
    await sees(page.getByRole('alert'), 'linked to another account');
    await page.getByRole('link', { name: 'Go back' }).click();
    await sees(page, 'Link Globex');
  });

  test('an account without a password keeps its last way in, changes its address, and sets a password', async () => {
    const person = directory.add('globex.example');
    const page = await openAs('Globex', person, '/account/security');
    await submit(page, 'Unlink');
    await sees(page.getByRole('alert'), 'last way to sign in');

    await page.goto('/account');
    await submit(page, 'Change email', { 'New email': 'private@example.com' });
    await sees(page, 'Follow the link');
    await submit(page, 'Set password', { 'New password': PASSWORD, 'Repeat it': PASSWORD });
    await sees(page, 'Your password is set');
    await section(page, 'Delete account').getByLabel('Current password').waitFor();
    expect((await app.logIn(person.email)).id).toBe(await idOf(app, person));
  });

  test('an account without a password proves itself at its provider, and deletes itself', async () => {
    const person = directory.add('globex.example');
    const page = await openAs('Globex', person, '/account');
    await ageSessions(app, await idOf(app, person));
    await submit(page, 'Delete my account');
    await page.getByRole('dialog').waitFor();
    expect(await buttonsOf(page.getByRole('dialog'))).toEqual(['Confirm with Globex', 'Cancel']);
    await checkLooks(page, 'sso-proof');
    await proveThrough(page, 'Globex', person);
    expect(pathOf(page)).toBe('/account');
    await submit(page, 'Delete my account');
    await page.getByRole('navigation').getByRole('link', { name: 'Sign in' }).waitFor();
    expect(await idOf(app, person)).toBeUndefined();
  });

  test.each([
    ['Globex', ['Use a passkey', 'Confirm with Globex', 'Cancel']],
    ['Acme', ['Confirm with Acme', 'Cancel']],
  ])('a passkey is offered as proof unless the provider is required: %s', async (name, buttons) => {
    const person = directory.add(`${name.toLowerCase()}.example`);
    const page = await openAs(name, person, '/account/security');
    await plugInDevice(page);
    await submit(page, 'Add a passkey', { 'Name of a new passkey': 'Laptop' });
    await sees(page, 'The passkey is added');
    await ageSessions(app, await idOf(app, person));
    await submit(page, 'Download my data');
    await page.getByRole('dialog').waitFor();
    expect(await buttonsOf(page.getByRole('dialog'))).toEqual(buttons);
  });

  test('an admin without a password proves themselves, and is back at the same user', async () => {
    const [user, person] = [await signUpConfirmed(app), directory.add('acme.example')];
    const page = await openAs('Acme', person, '/account');
    const id = await idOf(app, person);
    await app.sql(`update users set role = 'ADMIN' where id = $1`, [id]);
    await ageSessions(app, id);
    await page.goto(`/admin?user=${user.id}`);
    await submit(page, 'Correct address', { 'New email': 'moved@example.com' });
    await proveThrough(page, 'Acme', person);
    expect(pathOf(page)).toBe(`/admin?user=${user.id}`);
    await submit(page, 'Correct address', { 'New email': 'moved@example.com' });
    await sees(page, 'The address is corrected');

    await page.getByLabel('User id').fill(String(id));
    await page.getByLabel('Action').selectOption('IDENTITY_LINKED');
    await sees(page.getByRole('table'), 'IDENTITY_LINKED');
  });

  test('an admin sees what a directory did, and is offered no password for a user of a required domain', async () => {
    const { id } = await new ScimClient(app, 'acme').create();
    const page = await open(`/admin?user=${id}`, { user: await app.signUpAdmin() });
    const details = section(page, 'Chosen user');
    await sees(details, 'Signs in with Acme only');
    expect(await buttonsOf(details)).toEqual(['Disable', 'Correct address']);
    await sees(page.getByRole('table'), /^acme\d+ \(SCIM\)$/);
    await checkLooks(page, 'sso-admin');

    const invitation = section(page, 'Invite someone');
    await submit(invitation, 'Invite', { Email: 'new@acme.example' });
    await sees(invitation.getByRole('alert'), 'must sign in with Acme');
  });
});

describe('with providers as the only way in, and a second factor for all', () => {
  const skip = ['login', 'register', 'hasPassword', 'ssoIdentities'];
  const { app, open } = useSsoSite({ AUTH_SECOND_FACTOR: 'everyone' }, { user: { skip } });

  test('the page has the providers alone, and a first sign-in leads through enrolment', async () => {
    const person = directory.add('globex.example');
    const page = await open('/account');
    await sees(page, 'Sign in with Globex');
    expect(await page.getByRole('textbox').count()).toBe(0);
    expect(await buttonsOf(page)).toEqual(
      ['Acme', 'Globex', LONG_NAME].map((name) => `Sign in with ${name}`),
    );
    await checkLooks(page, 'sso-only');
    await signInThrough(page, 'Globex', person);
    await sees(page, 'Set one up here');

    await ageSessions(app, await idOf(app, person));
    await submit(page, 'Set up an app');
    await submit(page, 'Confirm with Globex');
    await logInAtProvider(page, person);
    await sees(page, 'You can now repeat the step');
    await plugInDevice(page);
    await submit(page, 'Add a passkey', { 'Name of a new passkey': 'Laptop' });
    await page.getByRole('link', { name: 'Continue' }).click();
    await sees(page, `${person.email} is confirmed`);
    expect(await page.getByRole('alert').count()).toBe(0);
  });
});

describe('with providers that are not listed', () => {
  const { app, open } = useSsoSite({}, { user: { skip: ['ssoProviders'] } });

  test.each([
    ['/sign-in', 'Sign in'],
    ['/sign-up', 'Sign up'],
    ['/forgot-password', 'Send a link'],
  ])('the server’s refusal at %s leads to the required one', async (path, button) => {
    const page = await open(path);
    await submit(page, button, { Email: 'someone@acme.example' });
    await reachesProvider(page);
    expect(new URL(page.url()).origin).toBe(directory.issuer);
  });

  test.each(['Invite again', 'Send a password reset'])(
    'an admin is told why “%s” is refused',
    async (task) => {
      const { id } = await new ScimClient(app, 'acme').create();
      const page = await open(`/admin?user=${id}`, { user: await app.signUpAdmin() });
      await submit(page, task);
      await sees(page.getByRole('alert'), 'must sign in with Acme');
    },
  );
});

describe('with no provider', () => {
  const { app, open } = useSite();

  test('no page asks about single sign-on, or speaks of it', async () => {
    const { email } = await signUpConfirmed(app);
    const page = await open('/posts');
    const calls = recordCalls(page);
    await page.goto('/account');
    await submit(page, 'Sign in', { Email: email, Password: PASSWORD });
    await page.getByRole('link', { name: 'Manage security' }).click();
    await section(page, 'Your data').waitFor();
    expect(await section(page, 'Single sign-on').count()).toBe(0);
    expect(calls.join()).not.toMatch(/ssoProviders|userSso|userHasPassword/);
  });
});
