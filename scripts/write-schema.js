// Writes schema.graphql from the built application, on a throwaway database.
import { GraphQLSchemaHost } from '@nestjs/graphql';
import { createServices } from 'airside';
import { lexicographicSortSchema, printSchema } from 'graphql';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const DATA_DIR = await mkdtemp(join(tmpdir(), 'airside-schema-'));
const app = await createServices({ environment: { DATA_DIR } });
try {
  await writeFile(
    'schema.graphql',
    `${printSchema(lexicographicSortSchema(app.get(GraphQLSchemaHost).schema))}\n`,
  );
} finally {
  await app.close();
  await rm(DATA_DIR, { recursive: true });
}
