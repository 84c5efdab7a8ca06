import { describe, expect, test } from 'vitest';
import { newEmail, useApp } from '../support/app.js';
import {
  CHANGE_EMAIL,
  CONFIRM,
  LOGIN,
  PASSWORD,
  REGISTER,
  RESEND,
  RESET,
  SEND_RESET,
} from '../support/operations.js';
import { useSmtp } from '../support/smtp.js';

const smtp = useSmtp();
const withMail = (settings = {}) => useApp(() => ({ SMTP_URL: smtp.url, ...settings }));

describe('optional confirmation', () => {
  const app = withMail();

  test('signs in at once, and mails a link that works once', async () => {
    const user = await app.signUp();
    const { link, token } = await smtp.next(user.email);
    expect(link).toBe(`https://airside.example/confirm?confirmationToken=${token}`);
    expect(await user.data('{ me { confirmedAt } }')).toEqual({ me: { confirmedAt: null } });

    const answers = await Promise.all([1, 2, 3, 4].map(() => app.guest.send(CONFIRM, { token })));
    expect(answers.map(({ body }) => body.errors?.[0].extensions.reason ?? 'ok').sort()).toEqual([
      ...Array(3).fill('INVALID_TOKEN'),
      'ok',
    ]);
    expect((await user.data('{ me { confirmedAt signInCount } }')).me).toEqual({
      confirmedAt: expect.any(String),
      signInCount: 0,
    });
  });

  test('a token expires, and serves its own purpose only', async () => {
    const user = await app.signUp();
    const { token } = await smtp.next(user.email);
    expect((await app.guest.error(RESET, { token, password: PASSWORD })).reason).toBe('INVALID_TOKEN');
    await app.sql('update account_tokens set expires_at = now() where account_id = $1', [user.id]);
    expect((await app.guest.error(CONFIRM, { token })).reason).toBe('EXPIRED_TOKEN');
  });

  test('resending answers alike for unconfirmed, confirmed and unknown, and mails the first only', async () => {
    const [waiting, confirmed, unknown] = [
      (await app.signUp()).email,
      (await app.signUp()).email,
      newEmail(),
    ];
    await app.guest.data(CONFIRM, { token: (await smtp.next(confirmed)).token });
    const answers = await Promise.all(
      [waiting, confirmed, unknown].map((email) => app.guest.data(RESEND, { email })),
    );
    expect(answers).toEqual(Array(3).fill(answers[0]));
    await smtp.drained(app);
    expect([waiting, confirmed, unknown].map((email) => smtp.mailsTo(email).length)).toEqual([2, 1, 0]);
    const [first, second] = smtp.mailsTo(waiting);
    await app.guest.data(CONFIRM, { token: first.token });
    expect((await app.guest.error(CONFIRM, { token: second.token })).reason).toBe('INVALID_TOKEN');
  });

  test('an address changes once the new one is confirmed, and the old one is told', async () => {
    const [user, email] = [await app.signUp(), newEmail()];
    expect(await user.problems(CHANGE_EMAIL, { email, currentPassword: 'wrong' })).toEqual([
      'currentPassword:WRONG_PASSWORD',
    ]);
    expect((await user.data(CHANGE_EMAIL, { email })).userChangeEmail.authenticatable).toEqual({
      email: user.email,
      unconfirmedEmail: email,
    });
    expect((await smtp.next(user.email, /being changed/)).text).toContain(email);
    await app.guest.data(SEND_RESET, { email: user.email });
    const reset = await smtp.next(user.email, /Reset/);

    await app.guest.data(CONFIRM, { token: (await smtp.next(email)).token });
    const { accessToken, client, uid } = user.credentials;
    const { body, headers } = await app.guest
      .with({ 'access-token': accessToken, client, uid })
      .send('{ me { email unconfirmedEmail } }');
    expect([body.data.me, headers.uid]).toEqual([{ email, unconfirmedEmail: null }, email]);
    expect((await app.guest.error(RESET, { token: reset.token, password: PASSWORD })).reason).toBe(
      'INVALID_TOKEN',
    );
  });

  test('a token is bound to the address that it was sent to', async () => {
    const [user, own, someoneElses] = [await app.signUp(), newEmail(), newEmail()];
    await user.data(CHANGE_EMAIL, { email: own });
    await user.data(CHANGE_EMAIL, { email: someoneElses });
    expect((await app.guest.error(CONFIRM, { token: (await smtp.next(own)).token })).reason).toBe(
      'INVALID_TOKEN',
    );
    await app.guest.data(CONFIRM, { token: (await smtp.next(user.email, /Confirm/)).token });
    expect((await user.data('{ me { email } }')).me.email).toBe(user.email);
  });

  test('an address that was taken in the meantime is refused', async () => {
    const [user, email] = [await app.signUp(), newEmail()];
    await user.data(CHANGE_EMAIL, { email });
    const { token } = await smtp.next(email);
    await app.signUp(email);
    expect(await app.guest.problems(CONFIRM, { token })).toEqual(['email:TAKEN']);
  });
});

describe('required confirmation', () => {
  const app = withMail({ AUTH_CONFIRMATION: 'required' });

  test('no spelling of register or sign-in yields a token first', async () => {
    const login = `email: "a@example.com", password: "${PASSWORD}"`;
    const details = (email) =>
      `{ email: "${email}", password: "${PASSWORD}", firstName: "A", lastName: "B" }`;
    const { body, headers } = await app.guest.send(`mutation {
      a: userRegister(${login}, passwordConfirmation: "${PASSWORD}") { credentials { uid } authenticatable { email } }
      b: registerUser(input: ${details('b@example.com')}) { success user { authenticationToken } }
      c: registerUser(registrationDetails: ${details('c@example.com')}) { user { authenticationToken } }
      d: userLogin(${login}) { credentials { uid } }
      e: signIn(input: { ${login} }) { success authenticationToken }
      f: signIn(${login}) { authenticationToken }
    }`);
    expect(body.data).toEqual({
      a: { credentials: null, authenticatable: { email: 'a@example.com' } },
      b: { success: true, user: { authenticationToken: null } },
      c: { user: { authenticationToken: null } },
      d: null,
      e: { success: false, authenticationToken: null },
      f: null,
    });
    expect(headers['access-token']).toBeUndefined();
    expect(await app.sql('select 1 from sessions')).toEqual([]);
  });

  test('a reset proves the address too, and voids the link that would sign in without a password', async () => {
    const email = newEmail();
    await app.guest.data(REGISTER, { email, password: PASSWORD });
    await app.guest.data(SEND_RESET, { email });
    await app.guest.data(RESET, { token: (await smtp.next(email, /Reset/)).token, password: PASSWORD });
    expect((await app.guest.error(CONFIRM, { token: (await smtp.next(email)).token })).reason).toBe(
      'INVALID_TOKEN',
    );
    await app.logIn(email);
  });

  test('an address is taken once it is confirmed', async () => {
    const { email } = await app.signUp();
    await app.guest.data(CONFIRM, { token: (await smtp.next(email)).token });
    expect(await app.guest.problems(REGISTER, { email, password: PASSWORD })).toEqual(['email:TAKEN']);
  });

  test('only the right password is told of it, and confirming signs in', async () => {
    const email = newEmail();
    await app.guest.data(REGISTER, { email, password: PASSWORD });
    expect((await app.guest.error(LOGIN, { email, password: 'wrong' })).reason).toBe('INVALID_CREDENTIALS');
    expect((await app.guest.error(LOGIN, { email, password: PASSWORD })).reason).toBe('UNCONFIRMED');
    const { credentials } = (await app.guest.data(CONFIRM, { token: (await smtp.next(email)).token }))
      .confirm;
    expect(await app.guest.bearer(credentials.accessToken).isSignedIn()).toBe(true);
  });
});

describe('no confirmation, and other rules', () => {
  const app = withMail({
    AUTH_CONFIRMATION: 'off',
    AUTH_PASSWORD_MIN_LENGTH: '6',
    AUTH_EMAIL_PATTERN: '@corp$',
  });

  test('sends nothing, and applies the settings', async () => {
    const user = await app.signUp('a@corp', 'sixsix');
    expect(await app.guest.problems(REGISTER, { email: newEmail(), password: 'five5' })).toEqual([
      'password:TOO_SHORT',
      'email:INVALID_EMAIL',
    ]);
    await smtp.drained(app);
    expect(smtp.mailsTo(user.email)).toEqual([]);
  });
});
