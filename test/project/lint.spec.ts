import { ESLint } from 'eslint';
import { join } from 'node:path';
import typescript from 'typescript-eslint';
import { expect, test } from 'vitest';
import { CHECKOUT } from '../embedded/harness.js';

const DIRECTION = 'import-x/no-restricted-paths';
const CYCLE = 'import-x/no-cycle';
const SYNTAX = 'no-restricted-syntax';
const NAMES = 'no-restricted-imports';

// The project's own configuration, without the rules that need the whole program's types.
const eslint = new ESLint({
  cwd: CHECKOUT,
  overrideConfig: typescript.configs.disableTypeChecked,
  ruleFilter: ({ ruleId }) => [DIRECTION, CYCLE, SYNTAX, NAMES].includes(ruleId),
});

async function rulesBrokenBy(file, code) {
  const [{ messages }] = await eslint.lintText(code, { filePath: join(CHECKOUT, 'src', file) });
  return [...new Set(messages.map(({ ruleId, message }) => ruleId ?? message))];
}

const A_FILE_OF = {
  platform: 'platform/errors/usage-error.js',
  auth: 'auth/account.entity.js',
  users: 'users/user.entity.js',
  posts: 'posts/post.entity.js',
  flights: 'flights/flight.entity.js',
  cli: 'cli/limit-heap.js',
  top: 'airside.module.js',
};

test.each([
  ['platform', ['platform']],
  ['auth', ['platform', 'auth']],
  ['users', ['platform', 'auth', 'users']],
  ['posts', ['platform', 'auth', 'users', 'posts']],
  ['flights', ['platform', 'auth', 'users', 'flights']],
])('%s may import only %j', async (folder, allowed) => {
  for (const [target, file] of Object.entries(A_FILE_OF)) {
    const broken = await rulesBrokenBy(`${folder}/new.ts`, `import '../${file}';`);
    expect(broken, target).toEqual(allowed.includes(target) ? [] : [DIRECTION]);
  }
});

test.each([
  ["import type { User } from '../users/user.entity.js';", DIRECTION],
  ["export { User } from '../users/user.entity.js';", DIRECTION],
  ["await import('../users/user.entity.js');", DIRECTION],
  ["import { User } from 'airside';", NAMES],
  ["import { User } from '#app/users/user.entity.js';", NAMES],
  ["import { forwardRef as later } from '@nestjs/common';", SYNTAX],
  ["import * as nest from '@nestjs/common'; nest.forwardRef(() => 1);", SYNTAX],
])('auth may not say %s', async (code, rule) => {
  expect(await rulesBrokenBy('auth/new.ts', code)).toContain(rule);
});

test.each(['import', 'import type'])('a cycle by `%s` is refused', async (keywords) => {
  const code = `${keywords} { Settings } from '../config/settings.js';`;
  expect(await rulesBrokenBy('platform/errors/usage-error.ts', code)).toEqual([CYCLE]);
});
