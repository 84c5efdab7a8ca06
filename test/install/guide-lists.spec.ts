import { expect, test } from 'vitest';
import { guideProject } from './guide.js';

const PAGE = `query ($after: String) {
  notes(first: 2, after: $after) { totalCount nodes { id createdAt author { email } } pageInfo { endCursor } }
}`;

test('an application writes a paged list with nodes and authors', async () => {
  const server = await (await guideProject('docs/lists.md', 'A paged list')).start(['serve']);
  const [ada, bob] = [await server.signUp(), await server.signUp()];
  await server.sql(
    `insert into notes (user_id, text, is_shared) values ($1, 'a', false), ($2, 'b', false), ($2, 'c', true), ($1, 'd', true)`,
    [ada.id, bob.id],
  );
  const { notes } = await ada.data(PAGE);
  expect(notes).toMatchObject({
    totalCount: 3,
    nodes: [
      { id: 'note_4', author: { email: ada.email }, createdAt: expect.stringMatching(/Z$/) },
      { id: 'note_3', author: { email: null } },
    ],
  });
  expect((await ada.data(PAGE, { after: notes.pageInfo.endCursor })).notes.nodes).toMatchObject([
    { id: 'note_1' },
  ]);

  const NODES = '{ nodes(ids: ["note_1", "note_2"]) { ... on Note { text } } }';
  expect((await ada.data(NODES)).nodes).toEqual([{ text: 'a' }, null]);
  expect((await server.guest.data(NODES)).nodes).toEqual([null, null]);
});
