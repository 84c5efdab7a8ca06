import { execFileSync } from 'node:child_process';

/** What an authenticator app shows, `steps` times 30 seconds from now. */
export function appCode(secret, steps = 0) {
  const now = `@${Math.floor(Date.now() / 1000) + steps * 30}`;
  return execFileSync('oathtool', ['--totp', '--base32', '--now', now, secret], { encoding: 'utf8' }).trim();
}

/** Gives a page Chromium's virtual passkey device, whose user always agrees. */
export async function plugInDevice(page) {
  const devTools = await page.context().newCDPSession(page);
  await devTools.send('WebAuthn.enable');
  const { authenticatorId } = await devTools.send('WebAuthn.addVirtualAuthenticator', {
    options: {
      protocol: 'ctap2',
      transport: 'internal',
      hasResidentKey: true,
      hasUserVerification: true,
      isUserVerified: true,
    },
  });
  return {
    setVerified: (isUserVerified) =>
      devTools.send('WebAuthn.setUserVerified', { authenticatorId, isUserVerified }),
  };
}
