import { describe, expect, test } from 'vitest';
import { useApp } from '../support/app.js';
import { enrolPasskey, logInWithPasskey, PASSKEYS } from '../support/passkeys.js';
import { signUpConfirmed } from '../support/second-factors.js';
import { SoftwarePasskey } from '../support/software-passkey.js';

const app = useApp();

describe('signing in with a passkey alone', () => {
  test.each(['ES256', 'EdDSA', 'RS256'])('works with %s', async (algorithm) => {
    const user = await enrolPasskey(await signUpConfirmed(app), new SoftwarePasskey({ algorithm }));
    const device = await logInWithPasskey(app.guest, user.passkey);
    expect(device.email).toBe(user.email);
    expect((await device.data(PASSKEYS)).passkeys).toMatchObject([{ lastUsedAt: expect.any(String) }]);
  });
});
