import { expect, test } from 'vitest';
import { airside } from '../support/cli.js';

const IMPORT_FLAGS = ['--json', '--dry-run', '--encoding <name>'];

const COMMANDS = [
  { name: 'serve', flags: ['--demo'] },
  { name: 'migrate' },
  { name: 'seed' },
  { name: 'database copy', operands: ['<url>'] },
  { name: 'users create', flags: ['--email <email>', '--password-stdin', '--admin'] },
  { name: 'users import', operands: ['<file>'], flags: IMPORT_FLAGS },
  { name: 'posts import', operands: ['<file>'], flags: IMPORT_FLAGS },
  {
    name: 'flights import',
    operands: ['<file>'],
    flags: [
      ...IMPORT_FLAGS,
      '--strict',
      '--map <field=column>',
      '--set <field=value>',
      '--date-order <order>',
      '--decimal <mark>',
    ],
    choices: ['dmy', 'mdy', 'ymd', 'point', 'comma'],
  },
];

/** A line of help such as `  -e, --encoding <name>  the code page`. */
const FLAG_LINE = /^ {2}(?:-\w, )?(?<flag>--[\w-]+(?: <.+?>)?)/gm;

/** What a placeholder is called may change. */
const shapeOf = (text) => text.replace(/<.+?>/, '<value>');

test.each(COMMANDS)(
  'airside $name keeps its flags',
  async ({ name, operands = [], flags = [], choices = [] }) => {
    const { code, stdout } = await airside([...name.split(' '), '--help'], {});
    expect(code).toBe(0);
    const [usage] = stdout.split('\n');
    expect(usage).toContain(`Usage: airside ${name} `);
    expect(usage.match(/<.+?>/g) ?? []).toHaveLength(operands.length);

    const offered = [...stdout.matchAll(FLAG_LINE)].map(({ groups }) => shapeOf(groups.flag));
    expect(offered).toEqual(expect.arrayContaining(flags.map(shapeOf)));
    for (const choice of choices) expect(stdout).toContain(`"${choice}"`);
  },
);
