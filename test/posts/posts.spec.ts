import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { useApp } from '../support/app.js';
import { CREATE_POST } from '../support/operations.js';

const app = useApp();

const UPDATE =
  'mutation ($input: PostUpdateInput!) { postUpdate(input: $input) { post { title content category { name } } } }';
const DELETE = 'mutation ($id: ID!) { postDelete(input: { id: $id }) { deletedId } }';
const CATEGORY =
  'mutation ($name: String!) { categoryCreate(input: { name: $name }) { category { id } errors { field reason } } }';

const write = async (client, input = {}) =>
  (await client.data(CREATE_POST, { input: { title: 'Title', content: 'Content', ...input } })).postCreate
    .post;

describe('posts', () => {
  test('only the author or an admin changes or deletes one', async () => {
    const [author, other, admin] = [await app.signUp(), await app.signUp(), await app.signUpAdmin()];
    const { id } = await write(author);
    expect((await other.error(UPDATE, { input: { id, title: 'X' } })).code).toBe('FORBIDDEN');
    expect((await other.error(DELETE, { id })).code).toBe('FORBIDDEN');
    expect((await app.guest.error(DELETE, { id })).code).toBe('UNAUTHENTICATED');
    const { post } = (await admin.data(UPDATE, { input: { id, title: 'Edited' } })).postUpdate;
    expect(post).toEqual({ title: 'Edited', content: 'Content', category: null });
    expect((await author.data(DELETE, { id: id.replace('post_', '') })).postDelete.deletedId).toBe(id);
    expect((await author.error(DELETE, { id })).code).toBe('NOT_FOUND');
    expect(await app.guest.data(`{ post(id: "${id}") { id } node(id: "${id}") { id } }`)).toEqual({
      post: null,
      node: null,
    });
  });

  test('only an admin writes as someone else', async () => {
    const [user, admin] = [await app.signUp(), await app.signUpAdmin()];
    const input = { title: 'T', content: 'C' };
    expect((await user.error(CREATE_POST, { input: { ...input, userId: admin.id } })).code).toBe('FORBIDDEN');
    expect((await write(admin, { userId: user.id })).userId).toBe(user.id);
    expect(await admin.problems(CREATE_POST, { input: { ...input, userId: 999_999 } })).toEqual([
      'userId:DOES_NOT_EXIST',
    ]);
  });

  test('any text comes back as it was written', async () => {
    const author = await app.signUp();
    const piece = fc.oneof(
      fc.string({ unit: 'grapheme' }),
      fc.constantFrom("'", '\\', '?', '??', '\\?', '$1', '--', ':id', '"', '\n'),
    );
    const property = fc.asyncProperty(fc.array(piece, { maxLength: 8 }), async (pieces) => {
      const content = `x${pieces.join('')}`;
      const { id } = await write(author, { content });
      const read = async () => (await app.guest.data(`{ post(id: "${id}") { content } }`)).post.content;
      expect(await read()).toBe(content);
      await author.data(UPDATE, { input: { id, content: `${content}y` } });
      expect(await read()).toBe(`${content}y`);
    });
    await fc.assert(property, { seed: 1, numRuns: 40 });
  });

  test('search covers titles and content, by word stem', async () => {
    const author = await app.signUp();
    await write(author, { title: 'Gliding home', content: 'No engine.' });
    await write(author, { title: 'Notes', content: 'It glides over the zeppelin.' });
    const titles = async (search) =>
      (
        await app.guest.data(
          'query ($search: String) { postsConnection(search: $search) { nodes { title } } }',
          { search },
        )
      ).postsConnection.nodes.map(({ title }) => title);
    expect(await titles('glide')).toEqual(['Notes', 'Gliding home']);
    expect(await titles('glide -zeppelin')).toEqual(['Gliding home']);
    expect(await titles(`glide ${'- '.repeat(40)}zeppelin`)).toEqual(['Gliding home']);
    expect(await titles("zeppelin') & | !:*")).toEqual(['Notes']);
  });

  test('aliases get a user’s posts with their own limits', async () => {
    const author = await app.signUp();
    for (const title of ['1', '2', '3']) await write(author, { title });
    const { me } = await author.data('{ me { one: posts(limit: 1) { title } all: posts { title } } }');
    expect(me).toEqual({ one: [{ title: '1' }], all: [{ title: '1' }, { title: '2' }, { title: '3' }] });
  });
});

describe('categories', () => {
  test('a blank or taken name comes back in `errors`', async () => {
    const admin = await app.signUpAdmin();
    const create = async (name) => (await admin.data(CATEGORY, { name })).categoryCreate;
    expect((await create('Été')).errors).toEqual([]);
    expect(await create(' éTÉ ')).toEqual({ category: null, errors: [{ field: 'name', reason: 'TAKEN' }] });
    expect((await create(' ')).errors).toEqual([{ field: 'name', reason: 'BLANK' }]);
    expect((await (await app.signUp()).error(CATEGORY, { name: 'Mine' })).code).toBe('FORBIDDEN');
  });

  test('an omitted variable leaves a post’s category alone, also once the mutation is compiled', async () => {
    const admin = await app.signUpAdmin();
    const { id } = await write(admin, {
      categoryId: (await admin.data(CATEGORY, { name: 'Kept' })).categoryCreate.category.id,
    });
    const query = `mutation ($title: String, $category: ID) {
      postUpdate(input: { id: "${id}", title: $title, categoryId: $category }) { post { category { name } } }
    }`;
    for (let run = 0; run < 20; run++) {
      expect((await admin.data(query, { title: `Run ${run}` })).postUpdate.post.category).toEqual({
        name: 'Kept',
      });
    }
  });

  test('can be renamed, filter posts, and leave their posts when deleted', async () => {
    const admin = await app.signUpAdmin();
    const { id } = (await admin.data(CATEGORY, { name: 'Old' })).categoryCreate.category;
    const post = await write(admin, { categoryId: id });
    await admin.data(`mutation { categoryUpdate(input: { id: "${id}", name: "New" }) { errors { field } } }`);
    const { postsConnection } = await admin.data(
      `{ postsConnection(categoryId: "${id}") { totalCount nodes { category { name } } } }`,
    );
    expect(postsConnection).toEqual({ totalCount: 1, nodes: [{ category: { name: 'New' } }] });
    await admin.data(`mutation { categoryDelete(input: { id: "${id}" }) { deletedId } }`);
    expect((await admin.data(`{ post(id: "${post.id}") { category { id } } }`)).post).toEqual({
      category: null,
    });
  });
});
