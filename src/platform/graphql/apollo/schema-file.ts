import { GRAPHQL_SDL_FILE_END, GRAPHQL_SDL_FILE_HEADER } from '@nestjs/graphql';
import { type GraphQLSchema, lexicographicSortSchema, printSchema } from 'graphql';
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { ApolloOptions } from './apollo-options.js';

/** Carries out `autoSchemaFile`. Nest would write the schema before Airside has finished it. */
export async function writeSchemaFile(schema: GraphQLSchema, options: ApolloOptions): Promise<void> {
  const { autoSchemaFile, sortSchema, buildSchemaOptions } = options;
  const path = typeof autoSchemaFile === 'object' ? autoSchemaFile.path : autoSchemaFile;
  if (typeof path !== 'string') return;
  const definitions = printSchema(sortSchema ? lexicographicSortSchema(schema) : schema);
  const end = buildSchemaOptions?.addNewlineAtEnd ? GRAPHQL_SDL_FILE_END : '';
  await mkdir(dirname(path), { recursive: true });
  await writeFile(path, GRAPHQL_SDL_FILE_HEADER + definitions + end);
}
