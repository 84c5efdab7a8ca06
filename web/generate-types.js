import { codegen } from '@graphql-codegen/core';
import * as typedDocuments from '@graphql-codegen/typed-document-node';
import * as operationTypes from '@graphql-codegen/typescript-operations';
import { buildASTSchema, parse, validate } from 'graphql';
import { readFileSync, writeFileSync } from 'node:fs';

// Pages that are loaded on demand have operations of their own, which so stay out of the first download.
const FOLDERS = ['src/api', 'src/admin', 'src/security'];

const at = (path) => new URL(path, import.meta.url);
const read = (path) => parse(readFileSync(at(path), 'utf8'));

/** Writes a typed document for each operation, and fails on one that the schema does not allow. */
export async function generateTypes() {
  const schema = read('../schema.graphql');
  for (const folder of FOLDERS) {
    const source = await typesOf(schema, read(`${folder}/operations.graphql`));
    writeFileSync(at(`${folder}/generated.ts`), source);
  }
}

function typesOf(schema, document) {
  const [problem] = validate(buildASTSchema(schema), document);
  if (problem) throw problem;
  return codegen({
    filename: 'generated.ts',
    schema,
    documents: [{ document }],
    config: {
      useTypeImports: true,
      enumType: 'const',
      scalars: { DateTime: 'string', Date: 'string', AirportCode: 'string' },
    },
    plugins: [{ operationTypes: {} }, { typedDocuments: {} }],
    pluginMap: { operationTypes, typedDocuments },
  });
}
