import { Database, RegistrationService, User } from 'airside';
import { describe, expect, test } from 'vitest';
import { Housekeeping } from '#app/platform/database/housekeeping.js';
import { newEmail, useApp } from '../support/app.js';
import { forMember, MEMBER_ACCOUNTS, WITH_MEMBERS } from '../support/members.js';
import {
  CHANGE_EMAIL,
  CONFIRM,
  CREATE_POST,
  LOGIN,
  PASSWORD,
  REGISTER,
  REGISTER_USER,
  RESEND,
  RESET,
  SEND_RESET,
} from '../support/operations.js';
import { useSmtp } from '../support/smtp.js';

const smtp = useSmtp();
const OWNER = { password: 'the owner’s password', firstName: 'Olive', lastName: 'Owner' };
const STRANGER = { password: 'the stranger’s password', firstName: 'Sam', lastName: 'Stranger' };
let phones = 5_550_000;
const newPhone = () => String(++phones);

describe.each(['false', 'true'])('required confirmation, with AUTH_STRICT=%s', (AUTH_STRICT) => {
  const app = useApp(
    () => ({ SMTP_URL: smtp.url, AUTH_CONFIRMATION: 'required', AUTH_STRICT }),
    WITH_MEMBERS,
  );
  const optional = useApp(() => ({ ...app.environment, AUTH_CONFIRMATION: 'optional' }));

  const tokenTo = async (email) => (await smtp.next(email, /Confirm/)).token;
  const stored = async (email) => (await app.sql('select * from users where email = $1', [email]))[0];
  const logsIn = async (email, { password }) =>
    !(await app.guest.send(LOGIN, { email, password })).body.errors;
  /** As a released client does it, where that is allowed. */
  const confirm = (token, { password }, operation = CONFIRM) =>
    app.guest.data(operation, AUTH_STRICT === 'true' ? { token, password } : { token });

  async function register(email, details) {
    const { registerUser } = await app.guest.data(REGISTER_USER, { input: { email, ...details } });
    expect(registerUser.errors).toEqual([]);
    return tokenTo(email);
  }

  async function resend(email) {
    await app.guest.data(RESEND, { email });
    return tokenTo(email);
  }

  test.each([
    ['first', [OWNER, STRANGER]],
    ['second', [STRANGER, OWNER]],
    ['in between', [STRANGER, OWNER, STRANGER]],
  ])('the owner’s link confirms the owner’s password and profile, coming %s', async (_when, people) => {
    const [email, phone] = [newEmail(), newPhone()];
    const tokens = new Map();
    for (const person of people) tokens.set(person, await register(email, { ...person, phone }));
    await confirm(tokens.get(OWNER), OWNER);
    expect(await stored(email)).toMatchObject({ first_name: 'Olive', last_name: 'Owner', phone });
    expect([await logsIn(email, OWNER), await logsIn(email, STRANGER)]).toEqual([true, false]);
    const strangersLink = { token: tokens.get(STRANGER), password: STRANGER.password };
    expect((await app.guest.error(CONFIRM, strangersLink)).reason).toBe('INVALID_TOKEN');
  });

  test('nothing stays of the stranger’s profile, though the owner gives none', async () => {
    const email = newEmail();
    await register(email, { ...STRANGER, phone: newPhone() });
    await app.guest.data(REGISTER, { email, password: OWNER.password });
    await confirm(await tokenTo(email), OWNER);
    expect(await stored(email)).toMatchObject({ first_name: null, last_name: null, phone: null });
  });

  test('the owner’s password does not fit the stranger’s link', async () => {
    const email = newEmail();
    await register(email, OWNER);
    const token = await register(email, STRANGER);
    expect(await app.guest.problems(CONFIRM, { token, password: OWNER.password })).toEqual([
      'password:WRONG_PASSWORD',
    ]);
  });

  test('an account in use is neither changed nor shown until the link is used, and then has one owner', async () => {
    const [user, otherEmail] = [await optional.signUp(), newEmail()];
    const { email } = user;
    await tokenTo(email);
    await optional.logIn(email);
    await user.data(CREATE_POST, { input: { title: 'Old', content: 'Text' } });
    await user.data(CHANGE_EMAIL, { email: otherEmail });
    await app.sql('update users set locked_at = now() where id = $1', [user.id]);
    const before = await stored(email);

    const { userRegister } = await app.guest.data(`mutation {
      userRegister(email: "${email}", password: "${OWNER.password}", passwordConfirmation: "${OWNER.password}") {
        authenticatable { id unconfirmedEmail currentSignInIp lockedAt signInCount posts { title } }
      }
    }`);
    const { id, ...shown } = userRegister.authenticatable;
    expect(Number(id)).toBeGreaterThan(user.id);
    expect(shown).toEqual({
      unconfirmedEmail: null,
      currentSignInIp: null,
      lockedAt: null,
      signInCount: 0,
      posts: [],
    });
    expect(await stored(email)).toEqual(before);

    const token = await tokenTo(email);
    expect((await user.error(CONFIRM, { token, requireProof: true })).reason).toBe('PROOF_REQUIRED');
    const { credentials } = (await confirm(token, OWNER)).confirm;
    expect(await user.isSignedIn()).toBe(false);
    expect(
      await app.guest.bearer(credentials.accessToken).data('{ me { unconfirmedEmail posts { title } } }'),
    ).toEqual({
      me: { unconfirmedEmail: null, posts: [{ title: 'Old' }] },
    });
    expect(await app.sql('select 1 from account_tokens where account_id = $1', [user.id])).toEqual([]);
  });

  test('a form that is sent twice is no rival, and the later mail says what its link confirms', async () => {
    const email = newEmail();
    await register(email, OWNER);
    await register(email, OWNER);
    expect(smtp.mailsTo(email).map(({ text }) => text.includes('signed up again'))).toEqual([false, true]);
    await confirm(await resend(email), OWNER);
    expect(await logsIn(email, OWNER)).toBe(true);
  });

  test('a resent link confirms a lone registration, with its phone', async () => {
    const [email, phone] = [newEmail(), newPhone()];
    await register(email, { ...OWNER, phone });
    await confirm(await resend(email), OWNER);
    expect((await stored(email)).phone).toBe(phone);
    expect(await logsIn(email, OWNER)).toBe(true);
  });

  test.each([
    ['first', [OWNER, STRANGER]],
    ['second', [STRANGER, OWNER]],
  ])(
    'a resent link needs the password among rivals, however old, with the owner %s',
    async (_when, people) => {
      const email = newEmail();
      await register(email, people[0]);
      const resentEarlier = await resend(email);
      await register(email, people[1]);
      expect((await app.guest.error(CONFIRM, { token: resentEarlier })).reason).toBe('PROOF_REQUIRED');

      await app.sql(`update account_tokens set expires_at = now() - interval '1 year' where email = $1`, [
        email,
      ]);
      await app.nest.get(Housekeeping).sweep(new AbortController().signal);
      const token = await resend(email);
      expect((await app.guest.error(CONFIRM, { token })).reason).toBe('PROOF_REQUIRED');
      await app.guest.data(CONFIRM, { token, password: OWNER.password });
      expect([await logsIn(email, OWNER), await logsIn(email, STRANGER)]).toEqual([true, false]);
      expect((await stored(email)).first_name).toBe('Olive');
    },
  );

  test('concurrent registrations all pass, and one of their links wins', async () => {
    const variables = { email: newEmail(), password: PASSWORD };
    await Promise.all([1, 2, 3, 4].map(() => app.guest.data(REGISTER, variables)));
    await smtp.drained(app);
    const links = smtp.mailsTo(variables.email).map(({ token }) => ({ token, password: PASSWORD }));
    const answers = await Promise.all(links.map((link) => app.guest.send(CONFIRM, link)));
    expect(answers.map(({ body }) => Boolean(body.data.confirm)).sort()).toEqual([false, false, false, true]);
  });

  test('a phone that was taken in the meantime is refused, and nothing else changes', async () => {
    const [email, rival, phone] = [newEmail(), newEmail(), newPhone()];
    await register(email, STRANGER);
    const token = await register(email, { ...OWNER, phone });
    await confirm(await register(rival, { ...STRANGER, phone }), STRANGER);
    const before = await stored(email);
    expect(await app.guest.problems(CONFIRM, { token, password: OWNER.password })).toEqual(['phone:TAKEN']);
    expect(await stored(email)).toEqual(before);
  });

  test('an abandoned sign-up gives up its phone, and an account in use does not', async () => {
    const [abandoned, inUse] = [newEmail(), (await optional.signUp()).email];
    await register(abandoned, STRANGER);
    const errorsOfTaking = async (email, age) => {
      const phone = newPhone();
      const backdate = 'update users set phone = $1, updated_at = now() - $2::interval where email = $3';
      await app.sql(backdate, [phone, age, email]);
      const input = { ...OWNER, email: newEmail(), phone };
      return (await app.guest.data(REGISTER_USER, { input })).registerUser.errors;
    };
    expect(await errorsOfTaking(abandoned, '2 days')).toEqual(['Phone has already been taken.']);
    expect(await errorsOfTaking(abandoned, '4 days')).toEqual([]);
    expect(await errorsOfTaking(inUse, '4 days')).toEqual(['Phone has already been taken.']);
  });

  test('the owner frees an address for a change of email by a reset and a deletion', async () => {
    const [user, email] = [await optional.signUp(), newEmail()];
    await register(email, STRANGER);
    await app.guest.data(SEND_RESET, { email });
    await app.guest.data(RESET, { token: (await smtp.next(email, /Reset/)).token, password: PASSWORD });
    const squatter = await app.logIn(email);
    await squatter.data(`mutation { userDelete(input: { currentPassword: "${PASSWORD}" }) { deletedId } }`);
    await user.data(CHANGE_EMAIL, { email });
    expect((await user.data(CONFIRM, { token: await tokenTo(email) })).confirm.authenticatable.email).toBe(
      email,
    );
  });

  test('a kind’s own columns come with their link, whatever their type', async () => {
    const registrations = app.nest.select(MEMBER_ACCOUNTS).get(RegistrationService, { strict: true });
    const sponsor = await optional.signUp();
    const email = newEmail();
    const registerMember = async ({ password }, profile) => {
      const { isStandIn } = await registrations.register({ email, password, profile }, { ip: '127.0.0.1' });
      return { isStandIn, token: await tokenTo(email) };
    };
    const values = { tags: ['a', 'b, c'], options: { seats: [1] }, photo: Buffer.from([0, 255]) };
    const bornAt = new Date('1990-02-03T04:05:06.789Z');
    const reference = app.nest.get(Database).orm.em.fork().getReference(User, sponsor.id);

    const first = await registerMember(STRANGER, { plan: 'gold', badge: 'S1', tags: ['x'] });
    const again = await registerMember(OWNER, { ...values, bornAt, sponsor: reference });
    expect([first.isStandIn, again.isStandIn]).toEqual([undefined, true]);
    await confirm(again.token, OWNER, forMember(CONFIRM));
    expect(await app.sql('select * from members')).toMatchObject([
      { ...values, born_at: bornAt, sponsor_id: sponsor.id, plan: 'free', badge: null },
    ]);
    await app.guest.data(forMember(LOGIN), { email, password: OWNER.password });
  });
});
