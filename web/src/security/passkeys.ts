import { beginSession, mutate } from '../api/client';
import {
  BeginPasskeyDocument,
  CompleteSignInWithPasskeyDocument,
  PasskeyChallengeDocument,
  ReauthenticateWithPasskeyDocument,
  RegisterPasskeyDocument,
  SignInWithPasskeyDocument,
} from './generated';
import { assertPasskeysWork, createCredential, getCredential } from './webauthn';

export async function registerPasskey(name: string): Promise<void> {
  assertPasskeysWork();
  const { userPasskeyRegisterBegin } = await mutate(BeginPasskeyDocument, {});
  const credential = await createCredential(userPasskeyRegisterBegin!.options);
  await mutate(RegisterPasskeyDocument, { credential, name });
}

export async function signInWithPasskey(): Promise<void> {
  const credential = await askForPasskey();
  await mutate(SignInWithPasskeyDocument, { credential });
  await beginSession();
}

export async function completeSignInWithPasskey(challenge: string): Promise<void> {
  const credential = await askForPasskey(challenge);
  await mutate(CompleteSignInWithPasskeyDocument, { challenge, credential });
  await beginSession();
}

export async function reauthenticateWithPasskey(): Promise<void> {
  const credential = await askForPasskey();
  await mutate(ReauthenticateWithPasskeyDocument, { credential });
}

async function askForPasskey(challenge?: string): Promise<string> {
  assertPasskeysWork();
  const { userPasskeyChallenge } = await mutate(PasskeyChallengeDocument, { challenge });
  return getCredential(userPasskeyChallenge!.options);
}
