import {
  ApolloClient,
  ApolloLink,
  type DocumentNode,
  HttpLink,
  InMemoryCache,
  type OperationVariables,
  type TypedDocumentNode,
} from '@apollo/client';
import { ErrorLink } from '@apollo/client/link/error';
import { relayStylePagination } from '@apollo/client/utilities';
import { isSessionEnded } from './errors';
import { sessionChanges, STORAGE_KEY, storeToken, token, userOf } from './session';

/** Sends the token, and keeps the one that comes back: the server may have rotated it. */
const fetchWithToken: typeof fetch = async (url, init) => {
  const sent = token.value;
  const headers = new Headers(init?.headers);
  if (sent) headers.set('authorization', `Bearer ${sent}`);
  const response = await fetch(url, { ...init, headers });
  const received = response.headers.get('access-token');
  if (sent && received && token.value === sent) storeToken(received);
  return response;
};

export const apollo = new ApolloClient({
  link: ApolloLink.from([
    new ErrorLink(({ error }) => {
      if (token.value && isSessionEnded(error)) void changeSession(null);
    }),
    new HttpLink({ uri: '/graphql', fetch: fetchWithToken }),
  ]),
  cache: new InMemoryCache({
    typePolicies: { Query: { fields: { postsConnection: relayStylePagination(['search', 'categoryId']) } } },
  }),
  devtools: { enabled: false },
});

/** Nothing that one user saw stays in the cache for the next. */
export async function changeSession(next: string | null): Promise<void> {
  storeToken(next);
  await apollo.clearStore();
  sessionChanges.value++;
}

export async function mutate<Data, Variables extends OperationVariables>(
  mutation: TypedDocumentNode<Data, Variables>,
  variables: NoInfer<Variables>,
  refetchQueries: DocumentNode[] = [],
): Promise<Data> {
  const options = { mutation, variables, refetchQueries, awaitRefetchQueries: true };
  return (await apollo.mutate(options as ApolloClient.MutateOptions<Data, Variables>)).data as Data;
}

// Another tab signed in or out, or received a rotated token.
addEventListener('storage', ({ key, newValue }) => {
  if (key !== STORAGE_KEY) return;
  if (userOf(newValue) === userOf(token.value)) token.value = newValue;
  else void changeSession(newValue);
});
