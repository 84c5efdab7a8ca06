import { ref } from 'vue';

export const STORAGE_KEY = 'airside-user';

/** Who is signed in. The session is in a cookie that no script can read, so this is remembered beside it. */
export const userId = ref(localStorage.getItem(STORAGE_KEY));

/** Counts sign-ins and sign-outs. */
export const sessionChanges = ref(0);

export function storeUserId(next: string | null): void {
  userId.value = next;
  if (next) localStorage.setItem(STORAGE_KEY, next);
  else localStorage.removeItem(STORAGE_KEY);
}
