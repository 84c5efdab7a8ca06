import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { normalizeEmail } from '#app/auth/emails/email-address.js';
import { tokenDigest } from '#app/auth/links/account-token.entity.js';
import { useApp } from '../support/app.js';
import { runSql } from '../support/database.js';
import { CREATE_MEMBERS, forMember, WITH_MEMBERS } from '../support/members.js';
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
import { insertAccount, releasedDatabase, releasedHash } from '../support/released-database.js';
import { useSmtp } from '../support/smtp.js';

const smtp = useSmtp();
// As 0.1.0's .env.example has it.
const AUTH_EMAIL_PATTERN = String.raw`^[^@\s]+@([a-z\d-]+\.)+[a-z][a-z\d-]+$`;
const problemsOfRegistering = (app, email, operation = REGISTER) =>
  app.guest.problems(operation, { email, password: PASSWORD });

test('case, Unicode form and invisible characters make no other address', () => {
  const word = fc.string({ unit: fc.constantFrom(...'az9éñüİяç東한'), minLength: 1, maxLength: 8 });
  const invisible = fc.constantFrom(...'\u200b\u200e\u200f\u202a\u202d\u2066\u00ad\ufeff\ufe0f');
  const property = fc.property(word, word, invisible, fc.nat(), (name, domain, mark, position) => {
    const email = `${name}@${domain}.example`;
    const normalized = normalizeEmail(email);
    const decomposed = email.normalize('NFD');
    const at = position % (decomposed.length + 1);
    const pasted = decomposed.slice(0, at) + mark + decomposed.slice(at);
    for (const spelling of [normalized, pasted, ` ${email.toUpperCase()} ${mark}`])
      expect(normalizeEmail(spelling)).toBe(normalized);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

describe('new addresses', () => {
  const app = useApp(() => ({ SMTP_URL: smtp.url, AUTH_EMAIL_PATTERN }));

  // The test's mail server reports a domain in Unicode.
  test.each([
    [
      '\u200fpasted@example.com\u200f',
      'pasted@example.com',
      'pas\u00adted@example.com',
      'pasted@example.com',
    ],
    ['cafe\u0301@example.com', 'café@example.com', 'CAFE\u0301@example.com', 'café@example.com'],
    ['info@müller.example', 'info@xn--mller-kva.example', 'info@mu\u0308ller.example', 'info@müller.example'],
    ['info@xn--e1afmkfd.xn--p1ai', 'info@xn--e1afmkfd.xn--p1ai', 'info@Пример.РФ', 'info@пример.рф'],
    ['josé@straße.example', 'josé@xn--strae-oqa.example', 'josé@straße。example', 'josé@straße.example'],
  ])('%j is %s, gets its mail, and answers to %j', async (typed, email, other, recipient) => {
    const user = await app.signUp(typed);
    expect(user.email).toBe(email);
    for (const spelling of [email, other]) {
      expect(await problemsOfRegistering(app, spelling)).toEqual(['email:TAKEN']);
      expect((await app.logIn(spelling)).id).toBe(user.id);
      const { accessToken, client } = user.credentials;
      const headers = { 'access-token': accessToken, client, uid: encodeURI(spelling) };
      expect(await app.guest.with(headers).isSignedIn()).toBe(true);
    }
    expect(await (await app.signUp()).problems(CHANGE_EMAIL, { email: other })).toEqual(['email:TAKEN']);
    await smtp.next(recipient);
    await app.guest.data(RESEND, { email: other });
    await app.guest.data(CONFIRM, { token: (await smtp.next(recipient)).token });
    await app.guest.data(SEND_RESET, { email: other });
    await smtp.next(recipient, /Reset/);
  });

  test.each([
    'a@ü.example/b.example',
    'a@ü%2eexample',
    'a@ü.exam\nple',
    'a@ü，b.example',
    '\u200f@example.com',
  ])('%j is refused, not read as another address', async (email) =>
    expect(await problemsOfRegistering(app, email)).toEqual(['email:INVALID_EMAIL']),
  );

  test('a joiner that belongs to a domain stays', async () => {
    expect((await app.signUp('a@نامه\u200cای.example')).email).toBe('a@xn--mgba3gch31f060k.example');
  });
});

describe('an operator’s pattern', () => {
  const app = useApp({ AUTH_EMAIL_PATTERN: String.raw`@müller\.example$` });

  test('may name a domain in Unicode', async () => {
    expect((await app.signUp('a@müller.example')).email).toBe('a@xn--mller-kva.example');
    expect(await problemsOfRegistering(app, 'a@muller.example')).toEqual(['email:INVALID_EMAIL']);
  });
});

describe('addresses that 0.1.0 stored', () => {
  const COLLIDING = ['\u200fcafé@example.com', 'cafe\u0301@example.com', 'café@example.com'];
  const LONE = [
    ['lone\u200f@example.com', 'lone@example.com', 'lone@example.com'],
    ['zoe\u0308@example.com', 'zoë@example.com', 'zoe\u0308@example.com'],
    ['old@müller.example', 'old@xn--mller-kva.example', 'old@müller.example'],
  ];
  const password_hash = releasedHash(PASSWORD);
  const accounts = [...COLLIDING, ...LONE.map(([email]) => email)].map((email) => ({ email, password_hash }));
  const moving = [
    { email: 'mover@example.com', unconfirmed_email: 'moved\u200f@example.com' },
    { email: 'late@example.com', unconfirmed_email: 'zoë@example.com' },
  ];
  const app = useApp(async () => {
    const DATABASE_URL = await releasedDatabase([...accounts, ...moving]);
    await runSql(DATABASE_URL, CREATE_MEMBERS);
    for (const account of accounts) await insertAccount(DATABASE_URL, 'members', account);
    return { DATABASE_URL, SMTP_URL: smtp.url };
  }, WITH_MEMBERS);

  describe.each([
    ['users', (operation) => operation],
    ['an application’s own table', forMember],
  ])('in %s', (_table, forKind) => {
    const signedInAs = async (email) => {
      const data = await app.guest.data(forKind(LOGIN), { email, password: PASSWORD });
      return Object.values(data)[0].authenticatable.email;
    };

    test('accounts that collide each answer to their own spelling', async () => {
      for (const email of COLLIDING) expect(await signedInAs(email.toUpperCase())).toBe(email);
      expect(await signedInAs('caf\u200bé@example.com')).toBe('café@example.com');
    });

    test.each(LONE)('%j answers to %s, and keeps it from others', async (stored, clean, recipient) => {
      expect([await signedInAs(stored), await signedInAs(clean)]).toEqual([stored, stored]);
      expect(await problemsOfRegistering(app, clean, forKind(REGISTER))).toEqual(['email:TAKEN']);
      await app.guest.data(forKind(RESEND), { email: clean });
      await app.guest.data(forKind(CONFIRM), { token: (await smtp.next(recipient, /Confirm/)).token });
      await app.guest.data(forKind(SEND_RESET), { email: clean });
      const { token } = await smtp.next(recipient, /Reset/);
      const { reset } = await app.guest.data(forKind(RESET), { token, password: PASSWORD });
      expect(reset.authenticatable.email).toBe(stored);
    });
  });

  test('a pending change of address ends in the clean spelling', async () => {
    await app.guest.data(RESEND, { email: 'moved@example.com' });
    const { confirm } = await app.guest.data(CONFIRM, {
      token: (await smtp.next('moved@example.com')).token,
    });
    expect(confirm.authenticatable.email).toBe('moved@example.com');
  });

  test('a pending change cannot take an address that is stored in another spelling', async () => {
    await app.sql(
      `insert into account_tokens (digest, kind, account_id, purpose, email, expires_at)
       select $1, 'user', id, 'confirmation', unconfirmed_email, '2100-01-01' from users where email = $2`,
      [tokenDigest('late'), 'late@example.com'],
    );
    expect(await app.guest.problems(CONFIRM, { token: 'late' })).toEqual(['email:TAKEN']);
  });
});
