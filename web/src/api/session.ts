import { ref } from 'vue';

export const STORAGE_KEY = 'airside-token';

export const token = ref(localStorage.getItem(STORAGE_KEY));

/** Counts sign-ins and sign-outs, but not a token's rotations. */
export const sessionChanges = ref(0);

export function storeToken(next: string | null): void {
  token.value = next;
  if (next) localStorage.setItem(STORAGE_KEY, next);
  else localStorage.removeItem(STORAGE_KEY);
}

/** Who a token is for. This only tells accounts apart: checking it is the server's job. */
export function userOf(jwt: string | null): string | undefined {
  try {
    return JSON.parse(atob(jwt!.split('.')[1].replaceAll('-', '+').replaceAll('_', '/'))).sub;
  } catch {
    return undefined;
  }
}
