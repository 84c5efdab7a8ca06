import { runCli } from 'airside';
import { expect, test, vi } from 'vitest';
import { newEmail, useApp } from '../support/app.js';
import { airside } from '../support/cli.js';
import { forMember, WITH_MEMBERS } from '../support/members.js';
import { LOGIN, PASSWORD, REGISTER, RESET } from '../support/operations.js';
import { enrolTotp, signUpConfirmed } from '../support/second-factors.js';
import { auditOf, QUEUED, takeMail } from './operations.js';

const app = useApp({ ...QUEUED, AUTH_MAX_ATTEMPTS: '1' }, WITH_MEMBERS);

/** `airside users …` for the application with members, in this process, which is quicker. */
async function users(...args) {
  const { argv } = process;
  const printed = { stdout: '', stderr: '' };
  const spies = [
    vi.spyOn(console, 'log').mockImplementation((line) => (printed.stdout += line)),
    vi.spyOn(console, 'error').mockImplementation((line) => (printed.stderr += line)),
  ];
  process.argv = ['node', 'airside', 'users', ...args];
  try {
    await runCli({ ...WITH_MEMBERS, environment: app.environment });
    return { code: process.exitCode ?? 0, ...printed };
  } finally {
    Object.assign(process, { argv, exitCode: undefined });
    for (const spy of spies) spy.mockRestore();
  }
}

const reasonOf = async (email, login = LOGIN) =>
  (await app.guest.error(login, { email, password: PASSWORD })).reason;

test('promote makes an admin, and the last one cannot be disabled', async () => {
  const user = await app.signUp();
  expect(await users('promote', '--email', user.email.toUpperCase())).toEqual({
    code: 0,
    stdout: `${user.email} is an admin.`,
    stderr: expect.stringContaining('unconfirmed'),
  });
  expect(await user.data('{ me { role } }')).toEqual({ me: { role: 'ADMIN' } });
  expect(await auditOf(app, user, 'ROLE_CHANGED')).toEqual([{ actor: null, detail: 'ADMIN' }]);
  expect(await users('disable', '--email', user.email)).toMatchObject({
    code: 1,
    stderr: 'The last admin cannot be disabled, demoted or deleted.',
  });
});

test('disable and enable work on a kind that has no admins', async () => {
  const { email } = await app.signUp();
  await app.guest.data(forMember(REGISTER), { email, password: PASSWORD });
  const flags = ['--email', email, '--kind', 'member'];
  expect(await users('disable', ...flags)).toMatchObject({ code: 0, stdout: `${email} is disabled.` });
  expect(await reasonOf(email, forMember(LOGIN))).toBe('ACCOUNT_DISABLED');
  await app.logIn(email);
  expect(await users('reset', ...flags)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Enable it'),
  });
  await users('enable', ...flags);
  await app.guest.data(forMember(LOGIN), { email, password: PASSWORD });
});

test('unlock and clear-factors let an owner back in', async () => {
  const { email } = await enrolTotp(await signUpConfirmed(app));
  await app.guest.error(LOGIN, { email, password: 'a wrong password' });
  expect(await reasonOf(email)).toBe('INVALID_CREDENTIALS');
  await users('unlock', '--email', email);
  expect(await reasonOf(email)).toBe('SECOND_FACTOR_REQUIRED');
  expect((await users('clear-factors', '--email', email)).stdout).toContain('Removed');
  expect(await (await app.logIn(email)).isSignedIn()).toBe(true);
  expect((await users('clear-factors', '--email', email)).stdout).toContain('has no second factor');
});

test('reset queues a mail, or prints a link and nothing else', async () => {
  const { email } = await app.signUp();
  await takeMail(app, email);
  expect((await users('reset', '--email', email)).stdout).toContain('is queued');
  expect(await takeMail(app, email)).toMatchObject([{ subject: 'Reset your password' }]);

  const { code, stdout } = await airside(
    ['users', 'reset', '--email', email, '--print-link'],
    app.environment,
  );
  expect(code).toBe(0);
  const [, token] = /^https:\/\/airside\.example\/reset-password\?reset_password_token=([\w-]+)\n$/.exec(
    stdout,
  );
  expect(await takeMail(app, email)).toEqual([]);
  await app.guest.data(RESET, { token, password: 'another long password' });
});

test('an unknown address or kind fails with the reason', async () => {
  const email = newEmail();
  expect(await users('promote', '--email', email)).toEqual({
    code: 1,
    stdout: '',
    stderr: `No user has the address "${email}".`,
  });
  expect(await users('unlock', '--email', email, '--kind', 'staff')).toMatchObject({
    code: 1,
    stderr: '--kind must be one of member, user.',
  });
});
