import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CHECKOUT } from '../embedded/harness.js';
import { runSql } from '../support/database.js';
import { guideProject } from './guide.js';

test("an application's cli.ts has the commands, and the installed command's log names TypeScript lines", async () => {
  const project = await guideProject('docs/installing.md', 'The commands in your own application');
  const cli = (...args) => project.run('node', ['dist/cli.js', ...args]);
  expect(await cli('migrate')).toEqual({ code: 0, output: expect.stringContaining('Applied 0001') });
  expect((await cli('--help')).output.match(/(?<=^ {2})(users|posts|flights)/gm)).toEqual(['users', 'posts']);

  const server = await project.start(['serve'], { LOG_LEVEL: 'error' }, 'node_modules/airside/dist/main.js');
  await runSql(project.environment.DATABASE_URL, 'alter table categories rename to gone');
  expect((await server.guest.error('{ categories { id } }')).code).toBe('INTERNAL_SERVER_ERROR');
  const frame = await server.printed(/(?<=node_modules\/airside\/)src\/[\w./-]+\.ts:\d+/);
  const [file, line] = frame.split(':');
  const source = readFileSync(join(CHECKOUT, file), 'utf8');
  expect(source.split('\n')[line - 1]).toContain('await');

  // A debugger takes the source from the map, since the package has no src/.
  const map = join(project.folder, 'node_modules/airside', file.replace(/^src(.*)\.ts$/, 'dist$1.js.map'));
  expect(JSON.parse(readFileSync(map, 'utf8')).sourcesContent).toEqual([source]);
});
