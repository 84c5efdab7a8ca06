import { type Ref, ref, watch } from 'vue';

/** The cursors that led to the current page of a list. Other filters start at the first page again. */
export function useCursors(filtersOf: () => object): Ref<string[]> {
  const cursors = ref<string[]>([]);
  watch(
    () => JSON.stringify(filtersOf()),
    () => (cursors.value = []),
    { flush: 'sync' },
  );
  return cursors;
}
