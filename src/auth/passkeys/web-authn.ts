import { Injectable } from '@nestjs/common';
import type { RelyingParty } from '../../platform/config/relying-party.js';
import { Settings } from '../../platform/config/settings.js';
import { AppError, invalidField } from '../../platform/errors/app-error.js';
import type { Account } from '../account.entity.js';
import { CHALLENGE_LIFETIME_MS } from '../challenges/challenges.js';
import type { Assertion, ClientData, Registration } from './credential-json.js';
import type { Passkey } from './passkey.entity.js';

// EdDSA, ES256 and RS256. The library's default depends on the version of Node.
const ALGORITHMS = [-8, -7, -257];

export type NewCredential = Pick<Passkey, 'credentialId' | 'publicKey' | 'counter' | 'transports'>;

interface Creation {
  account: Account;
  challenge: string;
  userHandle: string;
  existing: Passkey[];
}

/**
 * The protocol, without any state: the caller checks challenges and counters.
 * The library is slow to load, so it is imported at its first use.
 */
@Injectable()
export class WebAuthn {
  constructor(private readonly settings: Settings) {}

  /** The JSON for `navigator.credentials.create`. */
  async creationOptions({ account, challenge, userHandle, existing }: Creation): Promise<string> {
    const { id } = this.relyingParty();
    const { generateRegistrationOptions } = await import('@simplewebauthn/server');
    const options = await generateRegistrationOptions({
      rpID: id,
      rpName: this.settings.AUTH_SERVICE_NAME,
      userID: bytesOf(userHandle),
      userName: account.email,
      userDisplayName: account.email,
      challenge: bytesOf(challenge),
      timeout: CHALLENGE_LIFETIME_MS,
      attestationType: 'none',
      authenticatorSelection: { residentKey: 'required', userVerification: 'required' },
      supportedAlgorithmIDs: ALGORITHMS,
      excludeCredentials: existing.map(descriptorOf),
    });
    return JSON.stringify(options);
  }

  /** The JSON for `navigator.credentials.get`. If none are listed, the browser offers every passkey that it has. */
  async requestOptions(challenge: string, listed: Passkey[]): Promise<string> {
    const { id } = this.relyingParty();
    const { generateAuthenticationOptions } = await import('@simplewebauthn/server');
    const options = await generateAuthenticationOptions({
      rpID: id,
      challenge: bytesOf(challenge),
      timeout: CHALLENGE_LIFETIME_MS,
      userVerification: 'required',
      allowCredentials: listed.map(descriptorOf),
    });
    return JSON.stringify(options);
  }

  async verifyRegistration({ clientData, response, ...identity }: Registration): Promise<NewCredential> {
    const { id, origins } = this.relyingParty();
    if (!isFrom(origins, clientData)) throw invalidField('credential', 'PASSKEY_WRONG_ORIGIN');
    const { verifyRegistrationResponse } = await import('@simplewebauthn/server');
    const attestationObject = await withoutAttestation(response.attestationObject);

    const result = await verifyRegistrationResponse({
      response: { ...identity, response: { ...response, attestationObject }, clientExtensionResults: {} },
      expectedChallenge: clientData.challenge,
      expectedOrigin: origins,
      expectedRPID: id,
      supportedAlgorithmIDs: ALGORITHMS,
      // Checked below, to give it a reason of its own.
      requireUserVerification: false,
    }).catch(() => null);
    if (!result?.verified) throw invalidField('credential', 'PASSKEY_REFUSED');

    const { credential, userVerified } = result.registrationInfo;
    if (credential.id !== identity.id) throw invalidField('credential', 'PASSKEY_REFUSED');
    if (!userVerified) throw invalidField('credential', 'PASSKEY_UNVERIFIED');
    return {
      credentialId: credential.id,
      publicKey: Buffer.from(credential.publicKey).toString('base64url'),
      counter: credential.counter,
      transports: response.transports,
    };
  }

  /** Resolves to the counter that the authenticator has signed. */
  async verifyAssertion({ clientData, ...assertion }: Assertion, passkey: Passkey): Promise<number> {
    const { id, origins } = this.relyingParty();
    if (!isFrom(origins, clientData)) throw refusal('PASSKEY_WRONG_ORIGIN');
    const { verifyAuthenticationResponse } = await import('@simplewebauthn/server');

    const result = await verifyAuthenticationResponse({
      response: { ...assertion, clientExtensionResults: {} },
      // The counter is compared later, under the account's lock.
      credential: { id: passkey.credentialId, publicKey: bytesOf(passkey.publicKey), counter: 0 },
      expectedChallenge: clientData.challenge,
      expectedOrigin: origins,
      expectedRPID: id,
      // Checked below, to give it a reason of its own.
      requireUserVerification: false,
    }).catch(() => null);
    if (!result?.verified) throw refusal('PASSKEY_REFUSED');
    if (!result.authenticationInfo.userVerified) throw refusal('PASSKEY_UNVERIFIED');
    return result.authenticationInfo.newCounter;
  }

  private relyingParty(): RelyingParty {
    const { relyingParty } = this.settings;
    if (!relyingParty) throw new AppError('SERVICE_UNAVAILABLE', 'PASSKEY_DOMAIN_MISSING');
    return relyingParty;
  }
}

export function refusal(reason: string): AppError {
  return new AppError('UNAUTHENTICATED', reason);
}

/** A page of ours in another site's frame does not count. */
function isFrom(origins: string[], { origin, crossOrigin }: ClientData): boolean {
  return origins.includes(origin) && !crossOrigin;
}

/** To check an attestation, the library would fetch revocation lists from URLs in the client's certificates. */
async function withoutAttestation(attestationObject: string): Promise<string> {
  const { decodeAttestationObject, isoCBOR } = await import('@simplewebauthn/server/helpers');
  try {
    const bare = new Map<string, string | Uint8Array | Map<string, never>>([
      ['fmt', 'none'],
      ['attStmt', new Map<string, never>()],
      ['authData', decodeAttestationObject(bytesOf(attestationObject)).get('authData')],
    ]);
    return Buffer.from(isoCBOR.encode(bare)).toString('base64url');
  } catch {
    throw invalidField('credential', 'MALFORMED_CREDENTIAL');
  }
}

function descriptorOf({ credentialId, transports }: Passkey): { id: string; transports: string[] } {
  return { id: credentialId, transports };
}

function bytesOf(base64url: string): Uint8Array<ArrayBuffer> {
  return new Uint8Array(Buffer.from(base64url, 'base64url'));
}
