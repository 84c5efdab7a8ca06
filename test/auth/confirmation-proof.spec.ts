import { describe, expect, test } from 'vitest';
import { newEmail, useApp } from '../support/app.js';
import { forMember, WITH_MEMBERS } from '../support/members.js';
import {
  CHANGE_EMAIL,
  CONFIRM,
  PASSWORD,
  REGISTER,
  RESEND,
  RESET,
  SEND_RESET,
} from '../support/operations.js';
import { useSmtp } from '../support/smtp.js';

const smtp = useSmtp();

describe.each([
  ['AUTH_STRICT', { AUTH_STRICT: 'true' }, {}],
  ['`requireProof`', {}, { requireProof: true }],
])('with %s', (_name, settings, demand) => {
  const app = useApp(() => ({ SMTP_URL: smtp.url, ...settings }), WITH_MEMBERS);
  const linkTo = async (email) => ({ token: (await smtp.next(email, /Confirm/)).token, ...demand });
  const refusal = async (client, link) => (await client.error(CONFIRM, link)).reason;

  async function resetPassword(email, password) {
    await app.guest.data(SEND_RESET, { email });
    await app.guest.data(RESET, { token: (await smtp.next(email, /Reset/)).token, password });
  }

  test('a session of another kind is no proof, even with the same id', async () => {
    const user = await app.signUp();
    const email = newEmail();
    const { memberRegister } = await app.guest.data(forMember(REGISTER), { email, password: PASSWORD });
    expect(await app.sql('select id from members')).toEqual([{ id: user.id }]);
    const member = app.guest.bearer(memberRegister.credentials.accessToken);
    expect(await refusal(member, await linkTo(user.email))).toBe('PROOF_REQUIRED');
    const link = await linkTo(email);
    expect((await user.error(forMember(CONFIRM), link)).reason).toBe('PROOF_REQUIRED');
    await member.data(forMember(CONFIRM), link);
  });

  test('the owner of an address cannot confirm a stranger’s account, and a reset shuts him out', async () => {
    const stranger = await app.signUp();
    const link = await linkTo(stranger.email);
    expect(await refusal(app.guest, link)).toBe('PROOF_REQUIRED');
    expect(await refusal(await app.signUp(), link)).toBe('PROOF_REQUIRED');
    expect(await app.guest.problems(CONFIRM, { ...link, password: 'my own password' })).toEqual([
      'password:WRONG_PASSWORD',
    ]);
    await resetPassword(stranger.email, 'my own password');
    expect(await stranger.isSignedIn()).toBe(false);
  });

  test('a wrong password is refused even with the session, and leaves the link usable', async () => {
    const user = await app.signUp();
    const link = await linkTo(user.email);
    expect(await user.problems(CONFIRM, { ...link, password: '' })).toEqual(['password:WRONG_PASSWORD']);
    const { confirm } = await app.guest.data(CONFIRM, { ...link, password: PASSWORD });
    expect(await app.guest.bearer(confirm.credentials.accessToken).isSignedIn()).toBe(true);
    expect(await user.isSignedIn()).toBe(true);
  });

  test('an account moves to an address only with its own proof', async () => {
    const [user, email] = [await app.signUp(), newEmail()];
    await user.data(CHANGE_EMAIL, { email });
    const link = await linkTo(email);
    expect(await refusal(app.guest, link)).toBe('PROOF_REQUIRED');
    expect((await user.data(CONFIRM, link)).confirm.authenticatable.email).toBe(email);
  });

  test('an account without a password is confirmed by a reset', async () => {
    const [admin, email] = [await app.signUpAdmin(), newEmail()];
    await admin.data(`mutation { userCreate(input: { email: "${email}" }) { user { id } } }`);
    await app.guest.data(RESEND, { email });
    const link = await linkTo(email);
    expect(await refusal(app.guest, link)).toBe('PROOF_REQUIRED');
    expect(await app.guest.problems(CONFIRM, { ...link, password: '' })).toEqual(['password:WRONG_PASSWORD']);
    await resetPassword(email, PASSWORD);
    const user = await app.logIn(email);
    expect((await user.data('{ me { confirmedAt } }')).me.confirmedAt).not.toBeNull();
  });
});

describe('the mail', () => {
  const app = useApp(() => ({ SMTP_URL: smtp.url }));

  test.each([
    ['en', /do not use its link.*resetting the password/],
    ['es', /no uses su enlace.*restablece la contraseña/],
  ])('says in %s what to do about a sign-up that was someone else’s', async (language, advice) => {
    const email = newEmail();
    await app.guest.with({ 'accept-language': language }).data(REGISTER, { email, password: PASSWORD });
    expect((await smtp.next(email)).text).toMatch(advice);
  });
});
