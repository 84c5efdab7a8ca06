import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { TEST_SETTINGS } from '../support/app.js';
import { airside, scratchFolder } from '../support/cli.js';
import { createDatabase } from '../support/database.js';

// A process of its own, because Nest keeps the types of every application that a process has had.
const main = fileURLToPath(new URL('taken-names.js', import.meta.url));

test('an application keeps its ApiKey, Passkey, SecondFactors, Session and apiKeys by skipping Airside’s', async () => {
  const environment = { ...TEST_SETTINGS, DATA_DIR: scratchFolder(), DATABASE_URL: await createDatabase() };
  const query = `{
    apiKeys { label } door { label } factors { label } talk { label }
    schema: __schema { queryType { fields { name } } mutationType { fields { name } } }
  }`;
  const { code, stdout, stderr } = await airside([query], environment, { main });
  expect(code, stderr).toBe(0);

  const { schema, ...answers } = JSON.parse(stdout).data;
  const own = { label: 'its own' };
  expect(answers).toEqual({ apiKeys: own, door: own, factors: own, talk: own });
  const operations = [...schema.queryType.fields, ...schema.mutationType.fields].map(({ name }) => name);
  expect(operations.filter((name) => /apiKey|export/i.test(name))).toEqual(['apiKeys']);
  expect(operations).toContain('userLogin');
});
