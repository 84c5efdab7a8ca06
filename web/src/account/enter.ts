import { beginSession } from '../api/client';
import { goBack } from '../router';

/** The end of every way of signing in. */
export async function enter(): Promise<void> {
  await beginSession();
  await goBack();
}
