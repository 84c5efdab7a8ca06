import { buildClientSchema, getIntrospectionQuery, lexicographicSortSchema, printSchema } from 'graphql';
import { expect, test } from 'vitest';
import { startApp, useApp } from '../support/app.js';

// It has loaded every feature's types into this process.
const whole = useApp();

const schemaOf = async (app) =>
  lexicographicSortSchema(buildClientSchema(await app.guest.data(getIntrospectionQuery())));

async function namesIn(app) {
  const schema = await schemaOf(app);
  return Object.values(schema.getTypeMap()).flatMap((type) => [
    type.name,
    ...Object.keys(type.getFields?.() ?? {}).map((field) => `${type.name}.${field}`),
  ]);
}

const BLOG = /post|categor/i;
const FARES = /flight|fare|airport/i;

test('without features, nothing of the blog or the fares is offered', async () => {
  const app = await startApp({}, { features: [] });
  const names = await namesIn(app);
  expect(names.filter((name) => BLOG.test(name) || FARES.test(name))).toEqual([]);
  expect(names).toEqual(expect.arrayContaining(['Query.me', 'Query.node', 'Mutation.userLogin']));

  expect(await (await app.signUp()).isSignedIn()).toBe(true);
  expect(await app.guest.problems('{ node(id: "post_1") { id } }')).toEqual(['id:INVALID_ID']);
  await app.guest.http.get('/sign-in').expect(200);
  for (const page of ['/posts', '/posts/1', '/write']) await app.guest.http.get(page).expect(404);
});

test.each([
  ['posts', BLOG, FARES],
  ['flights', FARES, BLOG],
])('%s is whole without the other', async (feature, own, other) => {
  const names = await namesIn(await startApp({}, { features: [feature] }));
  expect(names.filter((name) => other.test(name))).toEqual([]);
  const ofFeature = (await namesIn(whole)).filter((name) => own.test(name));
  expect(names).toEqual(expect.arrayContaining(ofFeature));
});

test('an application’s numberScalarMode changes no type of Airside’s', async () => {
  const app = await startApp({}, { apollo: { buildSchemaOptions: { numberScalarMode: 'integer' } } });
  expect(printSchema(await schemaOf(app))).toBe(printSchema(await schemaOf(whole)));
});

test('createApp refuses an option that it does not know', async () => {
  await expect(startApp({}, { feature: [] })).rejects.toThrow('cannot take `feature`');
});
