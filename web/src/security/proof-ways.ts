import { currentFactors } from '../account/enrolment';
import { apollo } from '../api/client';
import { HasPasswordDocument, MeDocument } from '../api/generated';
import { offers } from '../features';
import { allProviders, type Provider, requiredProviderFor } from '../sso/providers';
import { IdentitiesDocument } from './generated';

export interface ProofWays {
  password: boolean;
  /** Whether the password takes a code with it. */
  code: boolean;
  passkey: boolean;
  providers: Pick<Provider, 'id' | 'name'>[];
}

/** How the account can prove itself. Where the query that would tell is skipped, the way is offered and the server decides. */
export async function proofWays(): Promise<ProofWays> {
  const required = await ownRequiredProvider();
  if (required) return { password: false, code: false, passkey: false, providers: [required] };

  const [factors, isPasswordSet, providers] = await Promise.all([
    currentFactors(),
    hasPassword(),
    linkedProviders(),
  ]);
  const code = factors?.totp ?? true;
  return {
    password: offers('reauthenticate') && isPasswordSet && (code || !factors?.passkeys),
    code,
    passkey: offers('reauthenticateWithPasskey') && factors?.passkeys !== 0,
    providers,
  };
}

async function ownRequiredProvider(): Promise<Provider | undefined> {
  if (!offers('ssoProviders')) return undefined;
  const { data } = await apollo.query({ query: MeDocument });
  return requiredProviderFor(data?.me?.email ?? '');
}

async function hasPassword(): Promise<boolean> {
  if (!offers('hasPassword')) return true;
  const { data } = await apollo.query({ query: HasPasswordDocument, fetchPolicy: 'network-only' });
  return data!.userHasPassword;
}

async function linkedProviders(): Promise<ProofWays['providers']> {
  if (!offers('ssoIdentities')) return allProviders();
  const { data } = await apollo.query({ query: IdentitiesDocument, fetchPolicy: 'network-only' });
  return data!.userSsoIdentities.flatMap(({ providerId: id, providerName: name }) =>
    name ? [{ id, name }] : [],
  );
}
