import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { TEST_SETTINGS } from '../support/app.js';
import { createDatabase } from '../support/database.js';

const PROGRAM = `
  import { Logger } from '@nestjs/common';
  import { createServices } from 'airside';

  const app = await createServices();
  const logger = new Logger('Notes');
  logger.log('Saved 100%s', { id: 7 });
  logger.debug('Hidden at this level');
  logger.warn('Slow');
  logger.error(new TypeError('Broken'));
  logger.error('Lost', 'Error: Lost\\n    at here');
  await app.close();
`;

test('what an application tells Nest’s Logger is in the log, and Nest’s own chatter is not', async () => {
  const env = {
    ...TEST_SETTINGS,
    NODE_ENV: 'production',
    LOG_LEVEL: 'info',
    DATABASE_URL: await createDatabase(),
  };
  const { stderr } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', PROGRAM], {
    env,
  });
  const lines = stderr
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(lines).toMatchObject([
    { level: 30, context: 'Notes', msg: 'Saved 100%s', details: [{ id: 7 }] },
    { level: 40, context: 'Notes', msg: 'Slow' },
    { level: 50, context: 'Notes', error: { type: 'TypeError', message: 'Broken' } },
    { level: 50, context: 'Notes', msg: 'Lost', details: ['Error: Lost\n    at here'] },
  ]);
});
