import { createHmac } from 'node:crypto';
import { LOGIN, PASSWORD } from './operations.js';

export const TOTP_BEGIN = 'mutation { begin: userTotpBegin { secret uri } }';
export const TOTP_CONFIRM =
  'mutation ($code: String!) { confirm: userTotpConfirm(code: $code) { recoveryCodes } }';
export const COMPLETE_LOGIN = `mutation ($challenge: String!, $code: String!) {
  login: userCompleteLogin(challenge: $challenge, code: $code) { authenticatable { email } credentials { accessToken } }
}`;
export const REAUTHENTICATE = `mutation ($password: String! = "${PASSWORD}", $code: String) {
  proof: userReauthenticate(currentPassword: $password, code: $code) { credentials { accessToken } }
}`;
export const SECOND_FACTORS = '{ factors: userSecondFactors { totp recoveryCodesLeft passkeys required } }';

const BASE32 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567';

/** RFC 6238, written apart from the server's library. `steps` counts from the current 30 seconds. */
export function codeOf(secret, steps = 0, now = Date.now()) {
  const bits = [...secret].map((letter) => BASE32.indexOf(letter).toString(2).padStart(5, '0')).join('');
  const key = Buffer.from(bits.match(/.{8}/g).map((byte) => parseInt(byte, 2)));
  const counter = Buffer.alloc(8);
  counter.writeBigUInt64BE(BigInt(Math.floor(now / 30_000) + steps));
  const digest = createHmac('sha1', key).update(counter).digest();
  const number = digest.readUInt32BE(digest[19] & 15) & 0x7fffffff;
  return String(number % 1e6).padStart(6, '0');
}

/** Six digits that are no code of this secret at about this time. */
export function wrongCodeOf(secret) {
  const near = [-2, -1, 0, 1, 2].map((steps) => codeOf(secret, steps));
  return ['000000', '111111'].find((code) => !near.includes(code));
}

/** A new user whose address is confirmed, as factors, keys and exports need. */
export async function signUpConfirmed(app, role = 'USER') {
  const user = await app.signUp();
  await app.sql('update users set confirmed_at = now(), role = $2 where id = $1', [user.id, role]);
  return user;
}

/** Gives a client an authenticator app. That uses the current code up, so the next sign-in needs `codeOf(secret, 1)`. */
export async function enrolTotp(client, spell = (operation) => operation) {
  const { secret } = (await client.data(spell(TOTP_BEGIN))).begin;
  const usedCode = codeOf(secret);
  const { recoveryCodes } = (await client.data(spell(TOTP_CONFIRM), { code: usedCode })).confirm;
  return Object.assign(client, { secret, usedCode, recoveryCodes });
}

export async function challengeFor(app, email, password = PASSWORD) {
  const error = await app.guest.error(LOGIN, { email, password });
  if (!error.challenge) throw new Error(`Expected a challenge, got ${JSON.stringify(error)}`);
  return error.challenge;
}

/** Moves an account's sign-ins and reauthentications an hour back. */
export function ageSessions(app, accountId) {
  return app.sql(
    `update sessions set created_at = created_at - interval '1 hour', reauthenticated_at = reauthenticated_at - interval '1 hour'
     where account_id = $1`,
    [accountId],
  );
}
