import type { ObservableQuery, OperationVariables, TypedDocumentNode } from '@apollo/client';
import { shallowReactive, watch } from 'vue';
import { apollo } from './client';
import { type Failure, failureOf } from './errors';

export interface Query<Data = unknown, Variables = never> {
  data?: Data;
  loading: boolean;
  failure?: Failure;
  retry: () => void;
  fetchMore: (variables: Partial<Variables>) => Promise<unknown>;
}

/** Keeps a query's result current while its component lives. Null variables mean "not yet". */
export function useQuery<Data, Variables extends OperationVariables>(
  query: TypedDocumentNode<Data, Variables>,
  variablesOf: () => NoInfer<Variables> | null,
  isCacheEnough = (): boolean => false,
): Query<Data, Variables> {
  let watched: ObservableQuery<Data, Variables> | undefined;
  const state = shallowReactive<Query<Data, Variables>>({
    loading: false,
    // A failure arrives through the subscription as well.
    retry: () => void watched?.refetch().catch(() => undefined),
    fetchMore: async (variables) => watched?.fetchMore({ variables }),
  });
  watch(
    () => JSON.stringify(variablesOf()),
    (_variables, _previous, onCleanup) => {
      const variables = variablesOf();
      Object.assign(state, { data: undefined, failure: undefined, loading: variables !== null });
      if (!variables) return;
      watched = apollo.watchQuery({
        query,
        variables,
        fetchPolicy: isCacheEnough() ? 'cache-first' : 'network-only',
        nextFetchPolicy: 'cache-first',
      });
      const subscription = watched.subscribe(({ data, loading, error }) => {
        Object.assign(state, { data, loading, failure: error && failureOf(error) });
      });
      onCleanup(() => subscription.unsubscribe());
    },
    { immediate: true },
  );
  return state;
}
