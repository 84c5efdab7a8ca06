import { describe, expect, test } from 'vitest';
import { useApp } from '../support/app.js';

async function addressSeen(app, forwardedFor) {
  const user = await app.signUp();
  const { userLogin } = await app.guest.with({ 'x-forwarded-for': forwardedFor }).data(`mutation {
    userLogin(email: "${user.email}", password: "correct horse battery") { authenticatable { currentSignInIp } }
  }`);
  return userLogin.authenticatable.currentSignInIp;
}

describe.each(['2', 'loopback, 10.1.0.0/16, 2001:db8:ffff::1'])('with TRUST_PROXY=%s', (TRUST_PROXY) => {
  const app = useApp({ TRUST_PROXY });

  test.each([
    ['203.0.113.1, 10.1.2.3', '203.0.113.1'],
    ['203.0.113.1:51000', '203.0.113.1'],
    ['203.0.113.1:51000, 10.1.2.3:443', '203.0.113.1'],
    ['203.0.113.1, [::ffff:10.1.2.3]:443', '203.0.113.1'],
    ['[2001:db8::1]:51000, [2001:db8:ffff::1]:443', '2001:db8::1'],
    ['[2001:db8::1], [2001:db8:ffff::1]', '2001:db8::1'],
    ['2001:db8::1:51000', '2001:db8::1'],
    ['2001:db8::1:443', '2001:db8::1:443'],
    ['192.0.2.66:1, 203.0.113.1:51000, 10.1.2.3:443', '203.0.113.1'],
    ['unknown:80', '127.0.0.1'],
    ['[not an address]:80', '127.0.0.1'],
  ])('%s is %s', async (forwardedFor, address) => {
    expect(await addressSeen(app, forwardedFor)).toBe(address);
  });
});

describe.each(['0', 'uniquelocal, linklocal'])('with TRUST_PROXY=%s', (TRUST_PROXY) => {
  const app = useApp({ TRUST_PROXY });

  test('a peer that is no proxy is not believed', async () => {
    expect(await addressSeen(app, '203.0.113.1:51000, 10.1.2.3:443')).toBe('127.0.0.1');
  });
});
