import { vi } from 'vitest';
import { Database } from '#app/platform/database/database.js';

const BACKGROUND = /mail_jobs|^delete from \w+ where ctid/;

/** How many statements the app's read pool runs for the work, leaving out its background jobs'. */
export async function statementsDuring(app, work) {
  const spy = vi.spyOn(app.nest.get(Database).pool, 'rows');
  try {
    await work();
    return spy.mock.calls.filter(([{ text }]) => !BACKGROUND.test(text)).length;
  } finally {
    spy.mockRestore();
  }
}
