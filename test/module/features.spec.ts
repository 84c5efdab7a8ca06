import { Controller, Get } from '@nestjs/common';
import { Public } from 'airside';
import { buildClientSchema, getIntrospectionQuery, lexicographicSortSchema, printSchema } from 'graphql';
import { expect, test } from 'vitest';
import { startApp, useApp } from '../support/app.js';
import { decorate } from '../support/decorate.js';
import { moduleOf } from '../support/own-app.js';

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

test('an application’s catch-all route does not take Airside’s routes', async () => {
  const Slugs = decorate(
    class {
      page() {
        return 'a slug';
      }
    },
    [Controller()],
    { page: [Get(':slug'), Public()] },
  );
  const app = await startApp({}, { imports: [moduleOf({ controllers: [Slugs] })] });
  await app.guest.http.get('/anything').expect(200, 'a slug');
  await app.guest.http.get('/health').expect(200, { status: 'ok' });
  await app.guest.http.get('/confirm').expect(200, /<!doctype html>/i);
});
