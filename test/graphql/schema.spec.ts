import { GraphQLSchemaHost } from '@nestjs/graphql';
import { lexicographicSortSchema, printSchema } from 'graphql';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { useApp } from '../support/app.js';

const app = useApp();

test('schema.graphql is current (if not: npm run schema)', () => {
  const { schema } = app.nest.get(GraphQLSchemaHost);
  expect(readFileSync('schema.graphql', 'utf8')).toBe(`${printSchema(lexicographicSortSchema(schema))}\n`);
});

test('every operation has a description', () => {
  const { schema } = app.nest.get(GraphQLSchemaHost);
  const operations = Object.values({
    ...schema.getQueryType().getFields(),
    ...schema.getMutationType().getFields(),
  });
  expect(operations.filter(({ description }) => !description).map(({ name }) => name)).toEqual([]);
});
