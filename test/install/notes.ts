import { expect } from 'vitest';

/** What the guide's notes module does, today and in release 0.1.0. */
export async function expectNotesToWork(server) {
  const [author, other] = [await server.signUp(), await server.signUp()];
  await author.data('mutation { noteCreate(text: "Mine") { id } }');
  expect(await author.data('{ notes { id text } }')).toEqual({ notes: [{ id: 1, text: 'Mine' }] });
  expect(await other.data('{ notes { id } }')).toEqual({ notes: [] });
  expect(await author.problems('mutation { noteCreate(text: "") { id } }')).toHaveLength(1);
  expect(await server.guest.data('{ noteCount }')).toEqual({ noteCount: 1 });
  expect((await server.guest.error('{ notes { id } }')).code).toBe('UNAUTHENTICATED');
}
