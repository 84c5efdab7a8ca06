import { codegen } from '@graphql-codegen/core';
import * as typedDocuments from '@graphql-codegen/typed-document-node';
import * as operationTypes from '@graphql-codegen/typescript-operations';
import { buildASTSchema, parse, validate } from 'graphql';
import { readFileSync, writeFileSync } from 'node:fs';

const at = (path) => new URL(path, import.meta.url);

/** Writes a typed document for each operation, and fails on one that the schema does not allow. */
export async function generateTypes() {
  const [schema, document] = ['../schema.graphql', 'src/api/operations.graphql'].map((path) =>
    parse(readFileSync(at(path), 'utf8')),
  );
  const [problem] = validate(buildASTSchema(schema), document);
  if (problem) throw problem;
  const source = await codegen({
    filename: 'generated.ts',
    schema,
    documents: [{ document }],
    config: { useTypeImports: true, scalars: { DateTime: 'string', Date: 'string', AirportCode: 'string' } },
    plugins: [{ operationTypes: {} }, { typedDocuments: {} }],
    pluginMap: { operationTypes, typedDocuments },
  });
  writeFileSync(at('src/api/generated.ts'), source);
}
