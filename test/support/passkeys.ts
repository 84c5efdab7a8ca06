import { SoftwarePasskey } from './software-passkey.js';

const SESSION = 'authenticatable { email } credentials { accessToken }';

export const PASSKEYS = '{ passkeys: userPasskeys { id name createdAt lastUsedAt } }';
export const PASSKEY_REGISTER_BEGIN = 'mutation { begin: userPasskeyRegisterBegin { options } }';
export const PASSKEY_REGISTER = `mutation ($credential: String!, $name: String! = "Laptop") {
  register: userPasskeyRegister(credential: $credential, name: $name) { passkey { id name } }
}`;
export const PASSKEY_RENAME = `mutation ($id: ID!, $name: String!) {
  rename: userPasskeyRename(id: $id, name: $name) { passkey { id name } }
}`;
export const PASSKEY_REMOVE = 'mutation ($id: ID!) { remove: userPasskeyRemove(id: $id) { deletedId } }';
export const PASSKEY_CHALLENGE =
  'mutation ($challenge: String) { begin: userPasskeyChallenge(challenge: $challenge) { options } }';
export const PASSKEY_LOGIN = `mutation ($credential: String!) {
  login: userPasskeyLogin(credential: $credential) { ${SESSION} }
}`;
export const COMPLETE_LOGIN_WITH_PASSKEY = `mutation ($challenge: String!, $credential: String!) {
  login: userCompleteLoginWithPasskey(challenge: $challenge, credential: $credential) { ${SESSION} }
}`;
export const REAUTHENTICATE_WITH_PASSKEY = `mutation ($credential: String!) {
  proof: userReauthenticateWithPasskey(credential: $credential) { credentials { accessToken } }
}`;

const asIs = (operation) => operation;

export async function creationOptions(client, spell = asIs) {
  return (await client.data(spell(PASSKEY_REGISTER_BEGIN))).begin.options;
}

export async function requestOptions(client, challenge = undefined, spell = asIs) {
  return (await client.data(spell(PASSKEY_CHALLENGE), { challenge })).begin.options;
}

/** Gives a client a passkey: it becomes `client.passkey`, and its id in the API `client.passkeyId`. */
export async function enrolPasskey(client, passkey = new SoftwarePasskey(), spell = asIs) {
  const credential = passkey.create(await creationOptions(client, spell));
  const { register } = await client.data(spell(PASSKEY_REGISTER), { credential });
  return Object.assign(client, { passkey, passkeyId: register.passkey.id });
}

/** A client that has signed in with a passkey alone. */
export async function logInWithPasskey(guest, passkey, spell = asIs) {
  const credential = passkey.get(await requestOptions(guest, undefined, spell));
  const { login } = await guest.data(spell(PASSKEY_LOGIN), { credential });
  return Object.assign(guest.bearer(login.credentials.accessToken), login.authenticatable);
}

/** A credential's JSON, with some of its response replaced. */
export function withResponse(credential, changes) {
  const parsed = JSON.parse(credential);
  return JSON.stringify({ ...parsed, response: { ...parsed.response, ...changes } });
}
