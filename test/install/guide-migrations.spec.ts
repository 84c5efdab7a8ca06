import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { guideProject } from './guide.js';

test('migration:create writes a migration on the embedded database, and the server applies it once', async () => {
  const project = await guideProject('docs/migrations.md', 'Set up the command');
  const embedded = { DATABASE_URL: undefined };
  const created = await project.run('npm', ['run', 'mikro-orm', '--', 'migration:create'], embedded);
  expect(created.code, created.output).toBe(0);

  const [file] = readdirSync(join(project.folder, 'src/migrations'));
  const written = readFileSync(join(project.folder, 'src/migrations', file), 'utf8');
  const tables = [...written.matchAll(/(?:table|exists|on) "(\w+)"/g)].map(([, table]) => table);
  expect(new Set(tables)).toEqual(new Set(['notes']));

  const name = file.replace('.ts', '');
  const options = readFileSync(join(project.folder, 'src/options.ts'), 'utf8');
  project.write({
    'src/options.ts': `import { ${name} } from './migrations/${name}.js';\n${options.replace('[]', `[${name}]`)}`,
  });
  await project.compile();
  expect((await project.run('node', ['dist/main.js', 'migrate'])).output).toContain(`Applied ${name}`);
  expect((await project.run('mikro-orm', ['migration:pending'])).output).toContain('No pending migrations');
  expect(await project.run('mikro-orm', ['migration:check'])).toMatchObject({ code: 0 });
});
