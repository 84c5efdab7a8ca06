import { GraphQLSchemaHost } from '@nestjs/graphql';
import fc from 'fast-check';
import { execute, getVariableValues, parse, validate } from 'graphql';
import { expect, test } from 'vitest';
import { Settings } from '#app/platform/config/settings.js';
import { DemoData } from '#app/platform/database/demo-data.js';
import { ContextAuthenticator } from '#app/platform/graphql/context.js';
import { ErrorPresenter } from '#app/platform/graphql/errors/error-presenter.js';
import { compile } from '#app/platform/graphql/execution/compile.js';
import { OperationRunner } from '#app/platform/graphql/execution/operation-runner.js';
import { useApp } from '../support/app.js';
import { QueryWriter } from './generated-queries.js';

const app = useApp();

/**
 * The specification lets an engine drop errors under a null that has already spread, so those are compared
 * by the null that they caused. Every other error is compared whole.
 */
function outcomeOf({ data, errors = [] }, request) {
  const described = app.nest
    .get(ErrorPresenter)
    .presentAll(errors, request)
    .map((error) => {
      let [value, depth] = [data, 0];
      while (value !== null) value = value[error.path[depth++]];
      return depth === error.path.length ? JSON.stringify(error) : `spread to ${error.path.slice(0, depth)}`;
    });
  return { data: JSON.stringify(data), errors: [...new Set(described)].sort() };
}

test('compiled and interpreted execution give the same results, errors and null propagation', async () => {
  await app.nest.get(DemoData).seed();
  const { schema } = app.nest.get(GraphQLSchemaHost);
  const clients = [app.guest, await app.signUp(), await app.signUpAdmin()];
  const seen = { compared: 0, withErrors: 0, withSpreadNulls: 0 };

  const property = fc.asyncProperty(fc.gen(), fc.constantFrom(...clients), async (generate, { headers }) => {
    const writer = new QueryWriter(schema, (bound) => generate(() => fc.noBias(fc.nat(bound - 1))));
    const document = parse(writer.query());
    fc.pre(validate(schema, document).length === 0);
    const [definition] = document.definitions;
    const context = {
      request: { headers },
      reply: { header() {}, hijack() {}, raw: {} },
      settings: app.nest.get(Settings),
    };
    await app.nest.get(ContextAuthenticator).authenticate(context);

    const { coerced } = getVariableValues(schema, definition.variableDefinitions, writer.variables);
    const compiled = await compile({ schema, document, definition })(coerced, { ...context });
    if (!compiled) return;
    const interpreted = await execute({
      schema,
      document,
      contextValue: { ...context },
      variableValues: writer.variables,
    });
    const expected = outcomeOf(interpreted, context.request);
    expect(outcomeOf(compiled, context.request), document.loc.source.body).toEqual(expected);
    seen.compared++;
    if (expected.errors.some((error) => error.startsWith('{'))) seen.withErrors++;
    if (expected.errors.some((error) => error.startsWith('spread'))) seen.withSpreadNulls++;
  });
  await fc.assert(property, { seed: 7, numRuns: 400, endOnFailure: true });
  expect(seen.compared).toBeGreaterThan(200);
  expect(Math.min(seen.withErrors, seen.withSpreadNulls)).toBeGreaterThan(15);
});

test('a document in use gets compiled, and still reads fresh data', async () => {
  const user = await app.signUp();
  const { compiled } = app.nest.get(OperationRunner).executor;
  const query = '{ me { firstName } }';
  await expect
    .poll(async () => (await user.data(query), [...compiled.keys()].map(({ loc }) => loc.source.body)))
    .toContain(query);
  await app.sql(`update users set first_name = 'Changed' where id = $1`, [user.id]);
  expect(await user.data(query)).toEqual({ me: { firstName: 'Changed' } });
});

test.each([
  ['{ a: __typename @skip(if: true) b: __typename }', '{"data":{"b":"Query"}}'],
  ['{ __proto__: __typename }', '{"data":{"__proto__":"Query"}}'],
  ['query ($constructor: Int) { users(id: $constructor, limit: 0) { id } }', '{"data":{"users":[]}}'],
])('%s, which graphql-jit would get wrong, stays interpreted', async (query, answer) => {
  const document = parse(query);
  expect(
    compile({
      schema: app.nest.get(GraphQLSchemaHost).schema,
      document,
      definition: document.definitions[0],
    }),
  ).toBeUndefined();
  expect((await app.guest.send(query)).text.trim()).toBe(answer);
});
