import { APP_INTERCEPTOR } from '@nestjs/core';
import { Args, Field, GraphQLSchemaHost, Info, InputType, Int, Query, ResolveField } from '@nestjs/graphql';
import { UserModel } from 'airside';
import { GraphQLError, GraphQLScalarType, parse, print } from 'graphql';
import { expect, test } from 'vitest';
import { compile } from '#app/platform/graphql/execution/compile.js';
import { OperationRunner } from '#app/platform/graphql/execution/operation-runner.js';
import { useApp } from '../support/app.js';
import { decorate, param } from '../support/decorate.js';
import { moduleWith, publicResolver } from '../support/nest-classes.js';
import { LOGIN } from '../support/operations.js';

let ticks = 0;
const Basket = new GraphQLScalarType({ name: 'Basket', parseValue: () => new Set() });
const Tick = new GraphQLScalarType({ name: 'Tick', parseValue: () => ++ticks });
const Sealed = new GraphQLScalarType({
  name: 'Sealed',
  serialize() {
    throw new GraphQLError('Sealed.', { extensions: { code: 'SEALED' } });
  },
});
const Filter = decorate(class Filter {}, [InputType('TagFilter')], {
  tags: [Field(() => [String], { defaultValue: ['a'] })],
});

const taking = (method, options) => [method, param(0, Args('value', options)), Query(() => Int)];
const infos = [];
const interceptor = { intercept: (context, next) => (infos.push(context.getArgByIndex(3)), next.handle()) };

const app = useApp(
  {},
  {
    imports: [
      moduleWith(
        publicResolver({
          fill: taking((basket) => basket.add({}).size, { type: () => Basket }),
          tick: taking((tick) => tick, { type: () => Tick }),
          append: taking((list) => list.push('b'), { type: () => [String], defaultValue: ['a'] }),
          appendInside: taking(({ tags }) => tags.push('b'), { type: () => Filter }),
          sealed: [() => 1, Query(() => Sealed)],
        }),
        publicResolver(
          { owner: [(info) => info.path.typename, param(0, Info()), ResolveField(() => String)] },
          UserModel,
        ),
        { provide: APP_INTERCEPTOR, useValue: interceptor },
      ),
    ],
  },
);

function isCompiled(query) {
  const document = parse(query);
  const { schema } = app.nest.get(GraphQLSchemaHost);
  return compile({ schema, document, definition: document.definitions[0] }) !== undefined;
}

async function answersTo(query) {
  expect(isCompiled(query)).toBe(false);
  const answers = new Set();
  for (let run = 0; run < 6; run++) answers.add((await app.guest.send(query)).text);
  return [...answers].map((text) => JSON.parse(text));
}

test.each([
  ['a custom scalar’s literal', '{ fill(value: "empty") }', { fill: 1 }],
  ['an argument’s default', '{ append }', { append: 2 }],
  ['an input field’s default', '{ appendInside(value: {}) }', { appendInside: 2 }],
])('%s is not shared between requests', async (_what, query, data) => {
  expect(await answersTo(query)).toEqual([{ data }]);
});

test('a literal that means something new each time is not frozen', async () => {
  expect(await answersTo('{ tick(value: "now") }')).toHaveLength(6);
});

test('the error that a scalar’s serialize throws is kept', async () => {
  expect(await answersTo('{ sealed }')).toMatchObject([{ errors: [{ extensions: { code: 'SEALED' } }] }]);
});

test('an application’s field on one of Airside’s types gets the whole of info', async () => {
  await app.signUp();
  expect(await answersTo('{ users(limit: 1) { owner } }')).toEqual([
    { data: { users: [{ owner: 'User' }] } },
  ]);
});

test.each([
  '{ flights(airportDeparture: BOS, airportArrival: "LAX", departsAt: "2026-06-01T10:00Z") { id recordedAt } }',
  '{ postsConnection { pageInfo { endCursor } nodes { user { fullName posts { id } } category { name } } } }',
  LOGIN,
])('Airside’s own operations are compiled beside them: %s', (query) => {
  expect(isCompiled(query)).toBe(true);
});

test('a global interceptor reads the same info from a compiled operation', async () => {
  const { compiled } = app.nest.get(OperationRunner).executor;
  const ask = () => app.guest.data('query ($limit: Int) { all: posts(limit: $limit) { id } }', { limit: 1 });
  infos.length = 0;
  await expect.poll(async () => (await ask(), compiled.size)).toBe(1);
  const [interpreted, last] = [infos[0], infos.at(-1)];
  expect(last.schema).toBe(interpreted.schema);
  expect(print(last.operation)).toBe(print(interpreted.operation));
  expect([last.path, last.variableValues]).toEqual([interpreted.path, { limit: 1 }]);
});
