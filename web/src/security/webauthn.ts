import {
  browserSupportsWebAuthn,
  startAuthentication,
  startRegistration,
  WebAuthnError,
} from '@simplewebauthn/browser';
import { ExplainedError } from '../api/errors';

/** Such as `127.0.0.1` or `[::1]`. */
const IP_ADDRESS = /^[\d.]+$|^\[/;

export function assertPasskeysWork(): void {
  if (IP_ADDRESS.test(location.hostname))
    throw new ExplainedError(`Passkeys do not work at an IP address. ${whereElse()}`);
  if (!isSecureContext) throw new ExplainedError('Passkeys work only over HTTPS, or at localhost.');
  if (!browserSupportsWebAuthn()) throw new ExplainedError('This browser does not support passkeys.');
}

function whereElse(): string {
  const { hostname, origin } = location;
  if (hostname !== '127.0.0.1') return 'Open this site by its name.';
  // A browser keeps the cookies of the two apart.
  return `Open ${origin.replace(hostname, 'localhost')} instead, and sign in there.`;
}

/** Has the browser make a passkey. The options and the result are WebAuthn's JSON, as text. */
export async function createCredential(options: string): Promise<string> {
  const optionsJSON = JSON.parse(options);
  const credential = await startRegistration({ optionsJSON }).catch((error: Error) => {
    throw new ExplainedError(explanationOf(error, optionsJSON.rp.id));
  });
  return JSON.stringify(credential);
}

/** Has the browser answer a challenge with a passkey. */
export async function getCredential(options: string): Promise<string> {
  const optionsJSON = JSON.parse(options);
  const credential = await startAuthentication({ optionsJSON }).catch((error: Error) => {
    throw new ExplainedError(explanationOf(error, optionsJSON.rpId));
  });
  return JSON.stringify(credential);
}

function explanationOf(error: Error, domain: string): string {
  // Browsers do not tell these cases apart, so that a site cannot learn who has a passkey.
  if (error.name === 'NotAllowedError' || error.name === 'AbortError')
    return 'No passkey was used: the request was cancelled or timed out, or this device has none that fits.';
  if (error.name === 'SecurityError') return `Passkeys for this site work only at ${domain}.`;
  if (error instanceof WebAuthnError && error.code === 'ERROR_AUTHENTICATOR_PREVIOUSLY_REGISTERED')
    return 'This device already has a passkey for your account.';
  return `The passkey could not be used: ${error.message}`;
}
