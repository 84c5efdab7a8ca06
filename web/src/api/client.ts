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
import { ExplainedError, isSessionEnded } from './errors';
import { SessionUserDocument } from './generated';
import { sessionChanges, STORAGE_KEY, storeUserId, userId } from './session';

export const apollo = new ApolloClient({
  link: ApolloLink.from([
    new ErrorLink(({ error, operation }) => {
      // Whoever asks that question acts on its answer.
      if (operation.operationName === 'SessionUser') return;
      if (userId.value && isSessionEnded(error)) void endSession();
    }),
    new HttpLink({ uri: '/graphql', headers: { 'x-session-transport': 'cookie' } }),
  ]),
  cache: new InMemoryCache({
    typePolicies: { Query: { fields: { postsConnection: relayStylePagination(['search', 'categoryId']) } } },
  }),
  devtools: { enabled: false },
});

/** Nothing that one user saw stays in the cache for the next. */
async function changeUser(next: string | null): Promise<void> {
  storeUserId(next);
  await apollo.clearStore();
  sessionChanges.value++;
}

/** After an operation that has signed in. */
export async function beginSession(): Promise<void> {
  const id = await askWhoIsSignedIn();
  if (!id)
    throw new ExplainedError(
      'Your browser did not keep the session. Allow cookies for this site, and use https.',
    );
  await changeUser(id);
}

/** After an operation that has ended the session. */
export function endSession(): Promise<void> {
  return changeUser(null);
}

/** When the cookie may have changed, or may not. */
export async function checkSession(): Promise<void> {
  const id = await askWhoIsSignedIn();
  if (id !== userId.value) await changeUser(id);
}

/** By the cookie, unless the headers have a token. */
export async function askWhoIsSignedIn(headers: Record<string, string> = {}): Promise<string | null> {
  try {
    const context = { headers, queryDeduplication: false };
    const { data } = await apollo.query({ query: SessionUserDocument, fetchPolicy: 'no-cache', context });
    return data?.me?.id ?? null;
  } catch (error) {
    if (isSessionEnded(error)) return null;
    throw error;
  }
}

export async function mutate<Data, Variables extends OperationVariables>(
  mutation: TypedDocumentNode<Data, Variables>,
  variables: NoInfer<Variables>,
  refetchQueries: DocumentNode[] = [],
): Promise<Data> {
  const options = { mutation, variables, refetchQueries, awaitRefetchQueries: true };
  return (await apollo.mutate(options as ApolloClient.MutateOptions<Data, Variables>)).data as Data;
}

// Back can bring this page out of the browser's cache, as it was before a sign-in at a provider.
addEventListener('pageshow', ({ persisted }) => {
  if (persisted) checkSession().catch(() => undefined);
});

// Another tab signed in or out.
addEventListener('storage', ({ key }) => {
  const stored = localStorage.getItem(STORAGE_KEY);
  if (key === STORAGE_KEY && stored !== userId.value) void changeUser(stored);
});
