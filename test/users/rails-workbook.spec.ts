import bcrypt from 'bcryptjs';
import { expect, test } from 'vitest';
import { useApp } from '../support/app.js';
import { airside } from '../support/cli.js';
import { formatted, serial, workbook } from '../support/workbooks.js';

const app = useApp();

test('the Rails tables can be sheets of one workbook', async () => {
  const created = formatted(serial('2024-03-01T10:00:07.125'), 22);
  const input = workbook({
    users: [
      ['id', 'email', 'encrypted_password', 'created_at'],
      [7, 'ann@example.com', bcrypt.hashSync('secret', 4), created],
    ],
    posts: [
      ['id', 'user_id', 'title', 'content', 'created_at'],
      [3, 7, 1984, ' Two\nlines & <more> ', created],
    ],
  });
  const run = (...args) => airside(args, { ...app.environment, TZ: 'Asia/Tokyo' }, { input });

  expect(await run('users', 'import', '-')).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('not "posts"'),
  });
  expect(await run('posts', 'import', '-', '--sheet', 'posts')).toMatchObject({ code: 0, stderr: '' });
  expect(await app.sql('select id, user_id, title, content, created_at from posts')).toEqual([
    {
      id: 3,
      user_id: 7,
      title: '1984',
      content: ' Two\nlines & <more> ',
      created_at: new Date('2024-03-01T10:00:07.125Z'),
    },
  ]);
});
