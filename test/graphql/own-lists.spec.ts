import { ClassSerializerInterceptor, Module } from '@nestjs/common';
import { APP_INTERCEPTOR } from '@nestjs/core';
import { Database, IdFormat, Loader, NodeRegistry, Page, sql, where } from 'airside';
import { describe, expect, test } from 'vitest';
import { startApp, useApp } from '../support/app.js';
import { decorate, injecting } from '../support/decorate.js';

const cursorWith = (...key) => Buffer.from(JSON.stringify(['things', ...key])).toString('base64url');

describe('a keyset', () => {
  const app = useApp();
  const keysetOf = (type) => ({
    name: 'things',
    by: [
      { field: 'key', column: 'key', type },
      { field: 'id', column: 'id', type: 'integer' },
    ],
  });

  test.each([
    [
      'timestamptz',
      `timestamptz '2026-01-01 00:00:00Z' + id * interval '300 microseconds'`,
      '0000-01-01T00:00:00Z',
    ],
    ['date', `date '2026-01-01' + id / 2`, '2026-02-30'],
    ['text', `'o''k ' || id / 2`, 'a\0b'],
    ['numeric', `id / 2 * 0.1`, '1'],
    ['bigint', `id / 2 + 5000000000`, 0.5],
    ['uuid', `('00000000-0000-0000-0000-00000000000' || id / 2)::uuid`, 'nope'],
  ])(
    'pages through a column of the type %s, and refuses a key that it cannot hold',
    async (type, key, bad) => {
      await app.sql(
        `drop table if exists things; create table things as select id, ${key} as key from generate_series(1, 7) id`,
      );
      const read = async (args) => {
        const page = new Page(keysetOf(type), args);
        const query = sql`select * from things ${where(...page.conditions)} ${page.orderAndLimit}`;
        return page.connection(await app.nest.get(Database).rows(query));
      };
      const ids = [];
      let after;
      for (let pages = 0; pages < 4; pages++) {
        const { nodes, pageInfo } = await read({ first: 2, after });
        ids.push(...nodes.map(({ id }) => id));
        after = pageInfo.endCursor;
      }
      expect(ids).toEqual([1, 2, 3, 4, 5, 6, 7]);
      expect((await read({ last: 2, before: after })).nodes).toMatchObject([{ id: 5 }, { id: 6 }]);
      await expect(read({ after: cursorWith(bad, 1) })).rejects.toMatchObject({
        details: { fields: [{ field: 'after', reason: 'INVALID_CURSOR' }] },
      });
    },
  );

  test('names a field that the statement did not select', () => {
    expect(() => new Page(keysetOf('text'), {}).connection([{ id: 1 }])).toThrow('ordered by key');
  });
});

test('a loader batches, and leaves the context’s own `loaders` alone', async () => {
  const batches = [];
  const loader = Loader.byId(async (ids) => {
    batches.push(ids);
    return [{ id: 1 }];
  });
  const context = { loaders: 'the application’s' };
  expect(await Promise.all([1, 2, 1].map((id) => loader.load(context, id)))).toEqual([
    { id: 1 },
    null,
    { id: 1 },
  ]);
  expect([batches, context.loaders]).toEqual([[[1, 2]], 'the application’s']);
});

test('totalCount and nodes survive a global ClassSerializerInterceptor', async () => {
  const providers = [{ provide: APP_INTERCEPTOR, useClass: ClassSerializerInterceptor }];
  const app = await startApp({}, { imports: [decorate(class {}, [Module({ providers })])] });
  await app.signUp();
  expect(await app.guest.data('{ usersConnection { totalCount } node(id: "1") { __typename } }')).toEqual({
    usersConnection: { totalCount: 1 },
    node: { __typename: 'User' },
  });
});

test.each([
  ['Note', 'post_', /(Post and Note|Note and Post) share the id prefix "post_"/],
  ['Note', 'note', 'must end in "_"'],
  ['Credential', 'note_', 'Credential is not a type of the schema that implements Node'],
])('the node type %s with the prefix %s stops the start', async (name, prefix, message) => {
  class NotesModule {
    constructor(nodes) {
      nodes.register({ name, ids: new IdFormat(prefix), load: async () => null });
    }
  }
  decorate(NotesModule, [Module({}), injecting(NodeRegistry)]);
  await expect(startApp({}, { imports: [NotesModule] })).rejects.toThrow(message);
});
