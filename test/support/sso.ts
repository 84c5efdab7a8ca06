import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { TEST_SETTINGS } from './app.js';

export const RETURN_URL = `${TEST_SETTINGS.PUBLIC_URL}/sign-in`;

export const SSO_BEGIN = `mutation ($provider: ID!, $redirectUrl: String! = "${RETURN_URL}") {
  begin: userSsoBegin(provider: $provider, redirectUrl: $redirectUrl) { url verifier }
}`;
export const SSO_COMPLETE = `mutation ($code: String!, $verifier: String!) {
  login: userSsoComplete(code: $code, verifier: $verifier) { authenticatable { id email } credentials { accessToken } }
}`;
export const SSO_IDENTITIES = '{ identities: userSsoIdentities { id providerId providerName email } }';
export const SSO_UNLINK = 'mutation ($id: ID!) { unlink: userSsoUnlink(id: $id) { deletedId } }';

/** Returns a function that writes a provider file, from a list or from text, and gives its path. */
export function useProviderFiles() {
  const folder = mkdtempSync(join(tmpdir(), 'airside-sso-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  let count = 0;
  return (providers) => {
    const path = join(folder, `${++count}.json`);
    writeFileSync(path, typeof providers === 'string' ? providers : JSON.stringify(providers));
    return path;
  };
}

/** Takes a callback's URL to a server, which may not be at PUBLIC_URL. Resolves to what it sends on to the client. */
export async function callBack(client, { pathname, search }, form?) {
  const { http } = client;
  const response = await (form ? http.post(pathname).type('form').send(form) : http.get(pathname + search));
  if (response.status !== 303) throw new Error(`The callback answered ${response.status}: ${response.text}`);
  return Object.fromEntries(new URL(response.headers.location).searchParams);
}

/** The whole trip to an OpenID provider and back. Resolves to the variables of SSO_COMPLETE. */
export async function roundTrip(client, directory, provider, person, spell = (operation) => operation) {
  const { url, verifier } = (await client.data(spell(SSO_BEGIN), { provider })).begin;
  const { ssoCode, ssoError } = await callBack(client, await directory.visit(url, person));
  if (ssoError) throw new Error(`The callback refused with ${ssoError}`);
  return { code: ssoCode, verifier };
}

/** Resolves to a client with the new session, and its account's `id` and `email`. */
export async function signInThrough(client, directory, provider, person) {
  const { login } = await client.data(SSO_COMPLETE, await roundTrip(client, directory, provider, person));
  const { id, email } = login.authenticatable;
  return Object.assign(client.bearer(login.credentials.accessToken), { id: Number(id), email });
}
