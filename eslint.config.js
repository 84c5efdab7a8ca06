import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import { importX } from 'eslint-plugin-import-x';
import importSort from 'eslint-plugin-simple-import-sort';
import vue from 'eslint-plugin-vue';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** What each folder of src/ may import besides itself. */
const LAYERS = {
  platform: [],
  auth: ['platform'],
  users: ['auth', 'platform'],
  posts: ['users', 'auth', 'platform'],
  flights: ['users', 'auth', 'platform'],
};

const zones = Object.entries(LAYERS).map(([layer, below]) => ({
  target: `src/${layer}`,
  from: 'src',
  except: [layer, ...below],
  message: `Imports point one way: src/${layer} may use only ${[layer, ...below].join(', ')}.`,
}));

const FORWARD_REF = 'forwardRef hides a cycle. Move what both sides need into a file of its own.';

export default defineConfig(
  { ignores: ['**/dist', '**/.data', 'web/src/*/generated.ts'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    plugins: { 'import-sort': importSort },
    // One block: packages, then the project's own files.
    rules: { 'import-sort/imports': ['error', { groups: [['^\\u0000', '^[^.#]', '^#', '^\\.']] }] },
  },
  {
    files: ['web/src/**/*.{ts,vue}'],
    languageOptions: { globals: globals.browser },
  },
  {
    files: ['web/**/*.vue'],
    extends: [vue.configs['flat/essential']],
    languageOptions: { parserOptions: { parser: typescript.parser } },
    rules: { 'vue/no-v-html': 'error' },
  },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      'max-lines': ['error', 300],
    },
  },
  {
    files: ['src/**/*.ts'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/resolver-next': [createTypeScriptImportResolver()],
    },
    rules: {
      'import-x/no-restricted-paths': ['error', { basePath: import.meta.dirname, zones }],
      'import-x/no-cycle': ['error', { includeTypes: true, ignoreExternal: true }],
      'no-restricted-syntax': ['error', { selector: 'Identifier[name="forwardRef"]', message: FORWARD_REF }],
      // The package's own names lead to dist/, where the rules above would not follow them.
      'no-restricted-imports': ['error', { patterns: [{ regex: '^(#app/|airside(/|$))' }] }],
    },
  },
);
