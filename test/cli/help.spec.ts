import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { airside, scratchFolder } from '../support/cli.js';

/** The help of a command, and the files that Node loaded for it, which V8's coverage lists. */
async function helpOf(command) {
  const folder = scratchFolder();
  const { code, stdout } = await airside([...command, '--help'], { NODE_V8_COVERAGE: folder });
  expect(code).toBe(0);
  const scripts = readdirSync(folder).flatMap((name) => JSON.parse(readFileSync(join(folder, name))).result);
  return { text: stdout, files: scripts.map(({ url }) => url).filter((url) => url.startsWith('file:')) };
}

const subcommandsIn = (text) => text.split('Commands:')[1]?.match(/(?<=^ {2})(?!help)[\w:-]+/gm) ?? [];

test('the help of every command loads no package but commander, and few of our files', async () => {
  const commands = [[]];
  for (const command of commands) {
    const { text, files } = await helpOf(command);
    const packages = new Set(files.flatMap((file) => file.match(/(?<=node_modules\/)[^/]+/) ?? []));
    expect([...packages], command.join(' ')).toEqual(['commander']);
    expect(files.filter((file) => file.includes('/dist/')).length).toBeLessThan(25);
    commands.push(...subcommandsIn(text).map((name) => [...command, name]));
  }
  expect(commands).toEqual(expect.arrayContaining([['serve'], ['database', 'copy'], ['flights', 'import']]));
});
